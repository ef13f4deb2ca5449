# void *memccpy(void *d, const void *s, int c, size_t n): search, then copy.
#
# memchr/sse2 settles how many bytes to copy, so no store can overshoot. With a
# match, the result is just what mempcpy returns.

    .intel_syntax noprefix
    .text
    .globl    fp_memccpy_sse2
    .type     fp_memccpy_sse2, @function
fp_memccpy_sse2:
    push      rdi
    push      rsi
    push      rcx                       # three pushes align the stack
    mov       rdi, rsi
    mov       esi, edx
    mov       rdx, rcx
    call      fp_memchr_sse2
    pop       rdx
    pop       rsi
    pop       rdi
    test      rax, rax
    jz        .Lnone
    lea       rdx, [rax + 1]
    sub       rdx, rsi
    jmp       fp_mempcpy_sse2

.Lnone:
    push      rax                       # NULL
    call      fp_memmove_sse2
    pop       rax
    ret
    .size     fp_memccpy_sse2, . - fp_memccpy_sse2

    .section  .note.GNU-stack, "", @progbits
