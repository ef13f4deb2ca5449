# int wmemcmp(const wchar_t *a, const wchar_t *b, size_t n): one unit a step.
#
# A wchar_t is signed, and has as many bits as the result, so the difference of
# two can overflow and get the wrong sign. The result comes from the flags.
#
# rdi  a      rsi  b      rdx  n      rcx  index

    .intel_syntax noprefix
    .text
    .globl    fp_wmemcmp_unit
    .type     fp_wmemcmp_unit, @function
fp_wmemcmp_unit:
    xor       eax, eax
    xor       ecx, ecx
.Lnext_unit:
    cmp       rcx, rdx
    je        .Lreturn
    mov       r8d, [rdi + rcx * 4]
    cmp       r8d, [rsi + rcx * 4]
    lea       rcx, [rcx + 1]            # keeps the flags
    je        .Lnext_unit
    setg      al
    lea       eax, [rax * 2 - 1]
.Lreturn:
    ret
    .size     fp_wmemcmp_unit, . - fp_wmemcmp_unit

    .section  .note.GNU-stack, "", @progbits
