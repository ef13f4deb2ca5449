# int wcsncmp(const wchar_t *a, const wchar_t *b, size_t n): one unit a step.
#
# Units compare as signed numbers, so a negative one sorts before even the
# terminator. Their difference can overflow; the result comes from the flags.
#
# rdi  a      rsi  b      rdx  n      rcx  index

    .intel_syntax noprefix
    .text
    .globl    fp_wcsncmp_unit
    .type     fp_wcsncmp_unit, @function
fp_wcsncmp_unit:
    xor       eax, eax
    xor       ecx, ecx
.Lnext_unit:
    cmp       rcx, rdx
    je        .Lreturn
    mov       r8d, [rdi + rcx * 4]
    cmp       r8d, [rsi + rcx * 4]
    jne       .Ldiffer
    inc       rcx
    test      r8d, r8d
    jnz       .Lnext_unit
.Lreturn:
    ret

.Ldiffer:
    setg      al
    lea       eax, [rax * 2 - 1]
    ret
    .size     fp_wcsncmp_unit, . - fp_wcsncmp_unit

    .section  .note.GNU-stack, "", @progbits
