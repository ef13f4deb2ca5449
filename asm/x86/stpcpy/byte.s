# char *stpcpy(char *d, const char *s): one byte a step.
#
# It returns the address of the terminator in d, where the next copy of a chain
# would start. strcpy throws that knowledge away.
#
# eax  cursor in d      edx  cursor in s

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_stpcpy_byte
    .type     fp_stpcpy_byte, @function
fp_stpcpy_byte:
    mov       eax, [esp + 4]
    mov       edx, [esp + 8]
.Lnext_byte:
    movzx     ecx, byte ptr [edx]
    mov       [eax], cl
    inc       edx
    inc       eax
    test      ecx, ecx
    jnz       .Lnext_byte
    dec       eax
    ret
    .size     fp_stpcpy_byte, . - fp_stpcpy_byte

    .section  .note.GNU-stack, "", @progbits
