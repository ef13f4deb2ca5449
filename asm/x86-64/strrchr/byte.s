# char *strrchr(const char *s, int c): one byte a step.
#
# One pass forward remembers the latest match. The terminator is a candidate
# like any other byte, so c = 0 finds it.
#
# rdi  cursor      sil  c      rax  latest match

    .intel_syntax noprefix
    .text
    .globl    fp_strrchr_byte
    .type     fp_strrchr_byte, @function
fp_strrchr_byte:
    xor       eax, eax
.Lnext_byte:
    movzx     ecx, byte ptr [rdi]
    cmp       cl, sil
    cmove     rax, rdi
    inc       rdi
    test      ecx, ecx
    jnz       .Lnext_byte
    ret
    .size     fp_strrchr_byte, . - fp_strrchr_byte

    .section  .note.GNU-stack, "", @progbits
