# size_t wcslen(const wchar_t *s): one 4-byte unit a step.
#
# Only a whole unit of zeros ends the string. Most units contain zero bytes.
#
# rdi  s      rax  index of the unit under test

    .intel_syntax noprefix
    .text
    .globl    fp_wcslen_unit
    .type     fp_wcslen_unit, @function
fp_wcslen_unit:
    mov       rax, -1
.Lnext_unit:
    inc       rax
    cmp       dword ptr [rdi + rax * 4], 0
    jne       .Lnext_unit
    ret
    .size     fp_wcslen_unit, . - fp_wcslen_unit

    .section  .note.GNU-stack, "", @progbits
