# errno_t memmove_s(void *d, rsize_t dmax, const void *s, rsize_t n): bytewise.
#
# If d is NULL or dmax exceeds RSIZE_MAX, d cannot be trusted and is left alone.
# Any other violation zeroes all of d, so that a caller who ignores the result
# finds no stale data. RSIZE_MAX is SIZE_MAX >> 1, so the sign bit tests dmax,
# and n <= dmax then covers n.
#
# rdi  d      rsi  dmax      rdx  s      rcx  n

    .intel_syntax noprefix
    .text
    .globl    fp_memmove_s_plain
    .type     fp_memmove_s_plain, @function
fp_memmove_s_plain:
    sub       rsp, 8                    # calls need a 16-aligned stack
    test      rdi, rdi
    jz        .Lrefuse
    test      rsi, rsi
    js        .Lrefuse
    test      rdx, rdx
    jz        .Lwipe
    cmp       rcx, rsi
    ja        .Lwipe
    mov       rsi, rdx
    mov       rdx, rcx
    call      fp_memmove_byte
    xor       eax, eax
    add       rsp, 8
    ret

.Lwipe:
    mov       rdx, rsi
    xor       esi, esi
    call      fp_memset_byte
.Lrefuse:
    mov       eax, 22                   # EINVAL
    add       rsp, 8
    ret
    .size     fp_memmove_s_plain, . - fp_memmove_s_plain

    .section  .note.GNU-stack, "", @progbits
