# void *memcpy(void *d, const void *s, size_t n): memmove/sse2 by another name.
#
# Short moves never test for overlap, and long ones test once, which is too
# little to pay for a second copy of the code.

    .intel_syntax noprefix
    .text
    .globl    fp_memcpy_sse2
    .type     fp_memcpy_sse2, @function
fp_memcpy_sse2:
    jmp       fp_memmove_sse2
    .size     fp_memcpy_sse2, . - fp_memcpy_sse2

    .section  .note.GNU-stack, "", @progbits
