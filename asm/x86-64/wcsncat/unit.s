# wchar_t *wcsncat(wchar_t *d, const wchar_t *s, size_t n): one unit a step.
#
# It takes at most n units from s, and always stores a terminator. n may be
# huge, so it is compared with an index and never scaled to bytes.
#
# rax  d      rdi  d's old terminator      rsi  s      rdx  n      rcx  index

    .intel_syntax noprefix
    .text
    .globl    fp_wcsncat_unit
    .type     fp_wcsncat_unit, @function
fp_wcsncat_unit:
    mov       rax, rdi
    sub       rdi, 4
.Lfind_end:
    add       rdi, 4
    cmp       dword ptr [rdi], 0
    jne       .Lfind_end
    xor       ecx, ecx
.Lnext_unit:
    cmp       rcx, rdx
    je        .Lterminate
    mov       r8d, [rsi + rcx * 4]
    test      r8d, r8d
    jz        .Lterminate
    mov       [rdi + rcx * 4], r8d
    inc       rcx
    jmp       .Lnext_unit

.Lterminate:
    mov       dword ptr [rdi + rcx * 4], 0
    ret
    .size     fp_wcsncat_unit, . - fp_wcsncat_unit

    .section  .note.GNU-stack, "", @progbits
