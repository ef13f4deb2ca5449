# errno_t memcpy_s(void *d, rsize_t dmax, const void *s, rsize_t n): rep movsb.
#
# If d is NULL or dmax exceeds RSIZE_MAX, d cannot be trusted and is left alone.
# Any other violation zeroes all of d. One is an overlap: d - s or s - d is
# below n, unsigned.
#
# edi  d      edx  dmax      esi  s      ecx  n

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memcpy_s_plain
    .type     fp_memcpy_s_plain, @function
fp_memcpy_s_plain:
    push      esi
    push      edi
    mov       edi, [esp + 12]
    mov       edx, [esp + 16]
    mov       esi, [esp + 20]
    mov       ecx, [esp + 24]
    test      edi, edi
    jz        .Lrefuse
    test      edx, edx
    js        .Lrefuse                  # above RSIZE_MAX
    test      esi, esi
    jz        .Lwipe
    cmp       ecx, edx
    ja        .Lwipe
    mov       eax, edi
    sub       eax, esi
    cmp       eax, ecx
    jb        .Lwipe
    neg       eax
    cmp       eax, ecx
    jb        .Lwipe
    rep movsb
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
    .size     fp_memcpy_s_plain, . - fp_memcpy_s_plain

    .section  .note.GNU-stack, "", @progbits
