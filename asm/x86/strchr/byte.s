# char *strchr(const char *s, int c): one byte a step.
#
# The match is tested before the end, so that c = 0 finds the terminator.
#
# eax  cursor      dl  c

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strchr_byte
    .type     fp_strchr_byte, @function
fp_strchr_byte:
    mov       eax, [esp + 4]
    mov       edx, [esp + 8]
.Lnext_byte:
    movzx     ecx, byte ptr [eax]
    cmp       cl, dl
    je        .Lreturn
    inc       eax
    test      ecx, ecx
    jnz       .Lnext_byte
    xor       eax, eax
.Lreturn:
    ret
    .size     fp_strchr_byte, . - fp_strchr_byte

    .section  .note.GNU-stack, "", @progbits
