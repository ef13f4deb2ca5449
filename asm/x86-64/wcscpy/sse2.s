# wchar_t *wcscpy(wchar_t *d, const wchar_t *s): wcpcpy/sse2, but it returns d.

    .intel_syntax noprefix
    .text
    .globl    fp_wcscpy_sse2
    .type     fp_wcscpy_sse2, @function
fp_wcscpy_sse2:
    push      rdi                       # also aligns the stack for the call
    call      fp_wcpcpy_sse2
    pop       rax
    ret
    .size     fp_wcscpy_sse2, . - fp_wcscpy_sse2

    .section  .note.GNU-stack, "", @progbits
