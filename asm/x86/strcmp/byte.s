# int strcmp(const char *a, const char *b): one byte a step.
#
# Bytes compare as unsigned. Only one string needs a test for its end: if the
# other ends first, the bytes differ.
#
# esi  cursor in a      edx  cursor in b

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strcmp_byte
    .type     fp_strcmp_byte, @function
fp_strcmp_byte:
    push      esi
    mov       esi, [esp + 8]
    mov       edx, [esp + 12]
.Lnext_byte:
    movzx     eax, byte ptr [esi]
    movzx     ecx, byte ptr [edx]
    inc       esi
    inc       edx
    sub       eax, ecx
    jnz       .Lreturn
    test      ecx, ecx
    jnz       .Lnext_byte
.Lreturn:
    pop       esi
    ret
    .size     fp_strcmp_byte, . - fp_strcmp_byte

    .section  .note.GNU-stack, "", @progbits
