# int strcmp(const char *a, const char *b): compares signed bytes.
#
# Finding: wrong-result
#
# char is signed on x86, but strcmp must compare as unsigned char. Here 0x80
# sorts before 'a', and even before the terminator. strcmp/byte uses movzx.
#
# rdi  a      rsi  b      rdx  index

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_strcmp_signed
    .type     fp_pitfall_strcmp_signed, @function
fp_pitfall_strcmp_signed:
    xor       edx, edx
.Lnext_byte:
    movsx     eax, byte ptr [rdi + rdx] # wrong: 0x80 becomes -128
    movsx     ecx, byte ptr [rsi + rdx]
    inc       rdx
    sub       eax, ecx
    jnz       .Lreturn
    test      ecx, ecx
    jnz       .Lnext_byte
.Lreturn:
    ret
    .size     fp_pitfall_strcmp_signed, . - fp_pitfall_strcmp_signed

    .section  .note.GNU-stack, "", @progbits
