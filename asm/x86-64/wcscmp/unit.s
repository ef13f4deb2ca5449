# int wcscmp(const wchar_t *a, const wchar_t *b): wcsncmp/unit without a limit.
#
# No string is SIZE_MAX units long, so the limit never takes effect.

    .intel_syntax noprefix
    .text
    .globl    fp_wcscmp_unit
    .type     fp_wcscmp_unit, @function
fp_wcscmp_unit:
    mov       rdx, -1
    jmp       fp_wcsncmp_unit
    .size     fp_wcscmp_unit, . - fp_wcscmp_unit

    .section  .note.GNU-stack, "", @progbits
