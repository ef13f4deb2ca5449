# char *strchrnul(const char *s, int c): one byte a step.
#
# It stops at c or at the terminator, and need not ask which it was.
#
# rax  cursor      sil  c

    .intel_syntax noprefix
    .text
    .globl    fp_strchrnul_byte
    .type     fp_strchrnul_byte, @function
fp_strchrnul_byte:
    lea       rax, [rdi - 1]
.Lnext_byte:
    inc       rax
    movzx     ecx, byte ptr [rax]
    cmp       cl, sil
    je        .Lreturn
    test      ecx, ecx
    jnz       .Lnext_byte
.Lreturn:
    ret
    .size     fp_strchrnul_byte, . - fp_strchrnul_byte

    .section  .note.GNU-stack, "", @progbits
