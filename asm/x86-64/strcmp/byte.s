# int strcmp(const char *a, const char *b): one byte a step.
#
# Bytes compare as unsigned. Only one string needs a test for its end: if the
# other ends first, the bytes differ.
#
# rdi  a      rsi  b      rdx  index

    .intel_syntax noprefix
    .text
    .globl    fp_strcmp_byte
    .type     fp_strcmp_byte, @function
fp_strcmp_byte:
    xor       edx, edx
.Lnext_byte:
    movzx     eax, byte ptr [rdi + rdx]
    movzx     ecx, byte ptr [rsi + rdx]
    inc       rdx
    sub       eax, ecx
    jnz       .Lreturn
    test      ecx, ecx
    jnz       .Lnext_byte
.Lreturn:
    ret
    .size     fp_strcmp_byte, . - fp_strcmp_byte

    .section  .note.GNU-stack, "", @progbits
