# char *strcpy(char *d, const char *s): stpcpy/sse2, but it returns d.

    .intel_syntax noprefix
    .text
    .globl    fp_strcpy_sse2
    .type     fp_strcpy_sse2, @function
fp_strcpy_sse2:
    push      rdi                       # also aligns the stack for the call
    call      fp_stpcpy_sse2
    pop       rax
    ret
    .size     fp_strcpy_sse2, . - fp_strcpy_sse2

    .section  .note.GNU-stack, "", @progbits
