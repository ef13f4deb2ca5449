# wchar_t *wcsncpy(wchar_t *d, const wchar_t *s, size_t n): on wcpncpy/sse2.
#
# It always writes exactly n units, and leaves d unterminated if s fills them.
# Only the result differs: it is d.

    .intel_syntax noprefix
    .text
    .globl    fp_wcsncpy_sse2
    .type     fp_wcsncpy_sse2, @function
fp_wcsncpy_sse2:
    push      rdi                       # also aligns the stack for the call
    call      fp_wcpncpy_sse2
    pop       rax
    ret
    .size     fp_wcsncpy_sse2, . - fp_wcsncpy_sse2

    .section  .note.GNU-stack, "", @progbits
