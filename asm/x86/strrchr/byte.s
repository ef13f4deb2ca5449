# char *strrchr(const char *s, int c): one byte a step.
#
# One pass forward remembers the latest match. The terminator is a candidate
# like any other byte, so c = 0 finds it.
#
# edx  cursor      eax  latest match

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strrchr_byte
    .type     fp_strrchr_byte, @function
fp_strrchr_byte:
    mov       edx, [esp + 4]
    xor       eax, eax
.Lnext_byte:
    movzx     ecx, byte ptr [edx]
    cmp       cl, [esp + 8]
    cmove     eax, edx
    inc       edx
    test      ecx, ecx
    jnz       .Lnext_byte
    ret
    .size     fp_strrchr_byte, . - fp_strrchr_byte

    .section  .note.GNU-stack, "", @progbits
