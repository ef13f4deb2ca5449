# errno_t memmove_s(void *d, rsize_t dmax, const void *s, rsize_t n): rep movsb.
#
# If d is NULL or dmax exceeds RSIZE_MAX, d cannot be trusted and is left alone.
# Any other violation zeroes all of d. RSIZE_MAX is SIZE_MAX >> 1, so the sign
# bit tests dmax, and n <= dmax then covers n. The move is memmove/movsb's.
#
# edi  d      edx  dmax      esi  s      ecx  n

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memmove_s_plain
    .type     fp_memmove_s_plain, @function
fp_memmove_s_plain:
    push      esi
    push      edi
    mov       edi, [esp + 12]
    mov       edx, [esp + 16]
    mov       esi, [esp + 20]
    mov       ecx, [esp + 24]
    test      edi, edi
    jz        .Lrefuse
    test      edx, edx
    js        .Lrefuse
    test      esi, esi
    jz        .Lwipe
    cmp       ecx, edx
    ja        .Lwipe
    mov       eax, edi
    sub       eax, esi
    cmp       eax, ecx                  # d - s < n, unsigned: go backward
    jae       .Lcopy
    lea       esi, [esi + ecx - 1]
    lea       edi, [edi + ecx - 1]
    std
.Lcopy:
    rep movsb
    cld
    xor       eax, eax
    jmp       .Lreturn

.Lwipe:
    mov       ecx, edx
    xor       eax, eax
    rep stosb
.Lrefuse:
    mov       eax, 22                   # EINVAL
.Lreturn:
    pop       edi
    pop       esi
    ret
    .size     fp_memmove_s_plain, . - fp_memmove_s_plain

    .section  .note.GNU-stack, "", @progbits
