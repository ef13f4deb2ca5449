# size_t wcsnlen(const wchar_t *s, size_t n): one 4-byte unit a step.
#
# The index counts units, like n. Scaling n to bytes instead could overflow.
#
# edx  s      ecx  n      eax  index

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_wcsnlen_unit
    .type     fp_wcsnlen_unit, @function
fp_wcsnlen_unit:
    mov       edx, [esp + 4]
    mov       ecx, [esp + 8]
    xor       eax, eax
.Lnext_unit:
    cmp       eax, ecx
    je        .Lreturn
    cmp       dword ptr [edx + eax * 4], 0
    je        .Lreturn
    inc       eax
    jmp       .Lnext_unit
.Lreturn:
    ret
    .size     fp_wcsnlen_unit, . - fp_wcsnlen_unit

    .section  .note.GNU-stack, "", @progbits
