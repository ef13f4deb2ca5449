# char *strncpy(char *d, const char *s, size_t n): stpncpy/sse2, but returns d.
#
# It always writes exactly n bytes, and leaves d unterminated if s fills them.

    .intel_syntax noprefix
    .text
    .globl    fp_strncpy_sse2
    .type     fp_strncpy_sse2, @function
fp_strncpy_sse2:
    push      rdi                       # also aligns the stack for the call
    call      fp_stpncpy_sse2
    pop       rax
    ret
    .size     fp_strncpy_sse2, . - fp_strncpy_sse2

    .section  .note.GNU-stack, "", @progbits
