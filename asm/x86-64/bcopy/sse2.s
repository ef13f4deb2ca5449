# void bcopy(const void *s, void *d, size_t n): memmove/sse2, source first.
#
# The buffers may overlap, so memcpy would not do.

    .intel_syntax noprefix
    .text
    .globl    fp_bcopy_sse2
    .type     fp_bcopy_sse2, @function
fp_bcopy_sse2:
    xchg      rdi, rsi
    jmp       fp_memmove_sse2
    .size     fp_bcopy_sse2, . - fp_bcopy_sse2

    .section  .note.GNU-stack, "", @progbits
