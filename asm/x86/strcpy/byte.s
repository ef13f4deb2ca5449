# char *strcpy(char *d, const char *s): one byte a step.
#
# Each byte is stored before it is tested, so the terminator is copied too.
#
# eax  cursor in d      edx  cursor in s

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strcpy_byte
    .type     fp_strcpy_byte, @function
fp_strcpy_byte:
    mov       eax, [esp + 4]
    mov       edx, [esp + 8]
.Lnext_byte:
    movzx     ecx, byte ptr [edx]
    mov       [eax], cl
    inc       edx
    inc       eax
    test      ecx, ecx
    jnz       .Lnext_byte
    mov       eax, [esp + 4]
    ret
    .size     fp_strcpy_byte, . - fp_strcpy_byte

    .section  .note.GNU-stack, "", @progbits
