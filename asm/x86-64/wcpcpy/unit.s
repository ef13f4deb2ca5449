# wchar_t *wcpcpy(wchar_t *d, const wchar_t *s): one 4-byte unit a step.
#
# Like stpcpy, it returns the address of the terminator in d.
#
# rax  cursor in d      rsi  cursor in s

    .intel_syntax noprefix
    .text
    .globl    fp_wcpcpy_unit
    .type     fp_wcpcpy_unit, @function
fp_wcpcpy_unit:
    lea       rax, [rdi - 4]
.Lnext_unit:
    add       rax, 4
    mov       ecx, [rsi]
    add       rsi, 4
    mov       [rax], ecx
    test      ecx, ecx
    jnz       .Lnext_unit
    ret
    .size     fp_wcpcpy_unit, . - fp_wcpcpy_unit

    .section  .note.GNU-stack, "", @progbits
