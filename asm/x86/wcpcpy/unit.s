# wchar_t *wcpcpy(wchar_t *d, const wchar_t *s): one 4-byte unit a step.
#
# Like stpcpy, it returns the address of the terminator in d.
#
# eax  cursor in d      edx  cursor in s

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_wcpcpy_unit
    .type     fp_wcpcpy_unit, @function
fp_wcpcpy_unit:
    mov       eax, [esp + 4]
    mov       edx, [esp + 8]
.Lnext_unit:
    mov       ecx, [edx]
    mov       [eax], ecx
    add       edx, 4
    add       eax, 4
    test      ecx, ecx
    jnz       .Lnext_unit
    sub       eax, 4
    ret
    .size     fp_wcpcpy_unit, . - fp_wcpcpy_unit

    .section  .note.GNU-stack, "", @progbits
