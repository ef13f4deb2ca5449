# size_t wcsnlen(const wchar_t *s, size_t n): one 4-byte unit a step.
#
# The index counts units, like n. Scaling n to bytes instead could overflow.
#
# rdi  s      rsi  n      rax  index

    .intel_syntax noprefix
    .text
    .globl    fp_wcsnlen_unit
    .type     fp_wcsnlen_unit, @function
fp_wcsnlen_unit:
    xor       eax, eax
.Lnext_unit:
    cmp       rax, rsi
    je        .Lreturn
    cmp       dword ptr [rdi + rax * 4], 0
    je        .Lreturn
    inc       rax
    jmp       .Lnext_unit
.Lreturn:
    ret
    .size     fp_wcsnlen_unit, . - fp_wcsnlen_unit

    .section  .note.GNU-stack, "", @progbits
