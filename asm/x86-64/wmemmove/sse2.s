# wchar_t *wmemmove(wchar_t *d, const wchar_t *s, size_t n): memmove/sse2 of 4n.
#
# Both objects really have n units, so scaling n to bytes cannot overflow.

    .intel_syntax noprefix
    .text
    .globl    fp_wmemmove_sse2
    .type     fp_wmemmove_sse2, @function
fp_wmemmove_sse2:
    shl       rdx, 2
    jmp       fp_memmove_sse2
    .size     fp_wmemmove_sse2, . - fp_wmemmove_sse2

    .section  .note.GNU-stack, "", @progbits
