# wchar_t *wcscat(wchar_t *d, const wchar_t *s): one 4-byte unit a step.
#
# It finds d's terminator, and leaves the copy to wcpcpy/unit.
#
# rdi  cursor in d      rsi  s

    .intel_syntax noprefix
    .text
    .globl    fp_wcscat_unit
    .type     fp_wcscat_unit, @function
fp_wcscat_unit:
    push      rdi                       # also aligns the stack for the call
    sub       rdi, 4
.Lfind_end:
    add       rdi, 4
    cmp       dword ptr [rdi], 0
    jne       .Lfind_end
    call      fp_wcpcpy_unit
    pop       rax
    ret
    .size     fp_wcscat_unit, . - fp_wcscat_unit

    .section  .note.GNU-stack, "", @progbits
