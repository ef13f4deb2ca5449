# wchar_t *wcschr(const wchar_t *s, wchar_t c): one 4-byte unit a step.
#
# The match is tested before the end, so that c = 0 finds the terminator.
#
# rax  cursor      esi  c

    .intel_syntax noprefix
    .text
    .globl    fp_wcschr_unit
    .type     fp_wcschr_unit, @function
fp_wcschr_unit:
    mov       rax, rdi
.Lnext_unit:
    mov       ecx, [rax]
    cmp       ecx, esi
    je        .Lreturn
    add       rax, 4
    test      ecx, ecx
    jnz       .Lnext_unit
    xor       eax, eax
.Lreturn:
    ret
    .size     fp_wcschr_unit, . - fp_wcschr_unit

    .section  .note.GNU-stack, "", @progbits
