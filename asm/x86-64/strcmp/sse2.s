# int strcmp(const char *a, const char *b): strncmp/sse2 without a limit.
#
# No string is SIZE_MAX bytes long, so the limit never takes effect.

    .intel_syntax noprefix
    .text
    .globl    fp_strcmp_sse2
    .type     fp_strcmp_sse2, @function
fp_strcmp_sse2:
    mov       rdx, -1
    jmp       fp_strncmp_sse2
    .size     fp_strcmp_sse2, . - fp_strcmp_sse2

    .section  .note.GNU-stack, "", @progbits
