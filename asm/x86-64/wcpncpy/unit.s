# wchar_t *wcpncpy(wchar_t *d, const wchar_t *s, size_t n): one unit a step.
#
# It writes exactly n units: the string, then zeros. It returns the address of
# the first zero, or d + n if the string left no room for one.
#
# rdi  d      rsi  s      rdx  n      rcx  index

    .intel_syntax noprefix
    .text
    .globl    fp_wcpncpy_unit
    .type     fp_wcpncpy_unit, @function
fp_wcpncpy_unit:
    xor       ecx, ecx
.Lcopy:
    cmp       rcx, rdx
    je        .Lcopied
    mov       eax, [rsi + rcx * 4]
    test      eax, eax
    jz        .Lcopied
    mov       [rdi + rcx * 4], eax
    inc       rcx
    jmp       .Lcopy

.Lcopied:
    lea       rax, [rdi + rcx * 4]
.Lpad:
    cmp       rcx, rdx
    je        .Lreturn
    mov       dword ptr [rdi + rcx * 4], 0
    inc       rcx
    jmp       .Lpad
.Lreturn:
    ret
    .size     fp_wcpncpy_unit, . - fp_wcpncpy_unit

    .section  .note.GNU-stack, "", @progbits
