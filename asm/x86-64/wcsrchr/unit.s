# wchar_t *wcsrchr(const wchar_t *s, wchar_t c): one 4-byte unit a step.
#
# One pass forward remembers the latest match. The terminator is a candidate
# like any other unit, so c = 0 finds it.
#
# rdi  cursor      esi  c      rax  latest match

    .intel_syntax noprefix
    .text
    .globl    fp_wcsrchr_unit
    .type     fp_wcsrchr_unit, @function
fp_wcsrchr_unit:
    xor       eax, eax
.Lnext_unit:
    mov       ecx, [rdi]
    cmp       ecx, esi
    cmove     rax, rdi
    add       rdi, 4
    test      ecx, ecx
    jnz       .Lnext_unit
    ret
    .size     fp_wcsrchr_unit, . - fp_wcsrchr_unit

    .section  .note.GNU-stack, "", @progbits
