# char *strchr(const char *s, int c): one byte a step.
#
# The match is tested before the end, so that c = 0 finds the terminator.
#
# rax  cursor      sil  c

    .intel_syntax noprefix
    .text
    .globl    fp_strchr_byte
    .type     fp_strchr_byte, @function
fp_strchr_byte:
    mov       rax, rdi
.Lnext_byte:
    movzx     ecx, byte ptr [rax]
    cmp       cl, sil
    je        .Lreturn
    inc       rax
    test      ecx, ecx
    jnz       .Lnext_byte
    xor       eax, eax
.Lreturn:
    ret
    .size     fp_strchr_byte, . - fp_strchr_byte

    .section  .note.GNU-stack, "", @progbits
