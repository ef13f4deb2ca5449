# void bzero(void *d, size_t n): memset/sse2 with a zero.
#
# n is the second argument here and the third there, so it moves first.

    .intel_syntax noprefix
    .text
    .globl    fp_bzero_sse2
    .type     fp_bzero_sse2, @function
fp_bzero_sse2:
    mov       rdx, rsi
    xor       esi, esi
    jmp       fp_memset_sse2
    .size     fp_bzero_sse2, . - fp_bzero_sse2

    .section  .note.GNU-stack, "", @progbits
