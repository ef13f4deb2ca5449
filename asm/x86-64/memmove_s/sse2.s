# errno_t memmove_s(void *d, rsize_t dmax, const void *s, rsize_t n): with SSE2.
#
# These are the tests of memmove_s/plain, in front of memmove/sse2 and
# memset/sse2. A bad d or dmax leaves d alone; a bad s or n zeroes it.
#
# rdi  d      rsi  dmax      rdx  s      rcx  n

    .intel_syntax noprefix
    .text
    .globl    fp_memmove_s_sse2
    .type     fp_memmove_s_sse2, @function
fp_memmove_s_sse2:
    sub       rsp, 8                    # calls need a 16-aligned stack
    test      rdi, rdi
    jz        .Lrefuse
    test      rsi, rsi
    js        .Lrefuse                  # above RSIZE_MAX
    test      rdx, rdx
    jz        .Lwipe
    cmp       rcx, rsi
    ja        .Lwipe
    mov       rsi, rdx
    mov       rdx, rcx
    call      fp_memmove_sse2
    xor       eax, eax
    add       rsp, 8
    ret

.Lwipe:
    mov       rdx, rsi
    xor       esi, esi
    call      fp_memset_sse2
.Lrefuse:
    mov       eax, 22                   # EINVAL
    add       rsp, 8
    ret
    .size     fp_memmove_s_sse2, . - fp_memmove_s_sse2

    .section  .note.GNU-stack, "", @progbits
