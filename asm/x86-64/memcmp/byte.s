# int memcmp(const void *a, const void *b, size_t n): one byte a step.
#
# Bytes compare as unsigned, so they are zero-extended before the subtraction.
#
# rdi  a      rsi  b      rdx  n      rcx  index

    .intel_syntax noprefix
    .text
    .globl    fp_memcmp_byte
    .type     fp_memcmp_byte, @function
fp_memcmp_byte:
    xor       eax, eax
    xor       ecx, ecx
.Lnext_byte:
    cmp       rcx, rdx
    je        .Lreturn
    movzx     eax, byte ptr [rdi + rcx]
    movzx     r8d, byte ptr [rsi + rcx]
    inc       rcx
    sub       eax, r8d
    jz        .Lnext_byte
.Lreturn:
    ret
    .size     fp_memcmp_byte, . - fp_memcmp_byte

    .section  .note.GNU-stack, "", @progbits
