# int strncmp(const char *a, const char *b, size_t n): one byte a step.
#
# Unlike memcmp, it stops at a terminator: what follows is never compared.
#
# rdi  a      rsi  b      rdx  n      r8  index

    .intel_syntax noprefix
    .text
    .globl    fp_strncmp_byte
    .type     fp_strncmp_byte, @function
fp_strncmp_byte:
    xor       eax, eax
    xor       r8d, r8d
.Lnext_byte:
    cmp       r8, rdx
    je        .Lreturn
    movzx     eax, byte ptr [rdi + r8]
    movzx     ecx, byte ptr [rsi + r8]
    inc       r8
    sub       eax, ecx
    jnz       .Lreturn
    test      ecx, ecx
    jnz       .Lnext_byte
.Lreturn:
    ret
    .size     fp_strncmp_byte, . - fp_strncmp_byte

    .section  .note.GNU-stack, "", @progbits
