# char *stpcpy(char *d, const char *s): one byte a step.
#
# It returns the address of the terminator in d, where the next copy of a chain
# would start. strcpy throws that knowledge away.
#
# rax  cursor in d      rsi  cursor in s

    .intel_syntax noprefix
    .text
    .globl    fp_stpcpy_byte
    .type     fp_stpcpy_byte, @function
fp_stpcpy_byte:
    lea       rax, [rdi - 1]
.Lnext_byte:
    inc       rax
    movzx     ecx, byte ptr [rsi]
    inc       rsi
    mov       [rax], cl
    test      ecx, ecx
    jnz       .Lnext_byte
    ret
    .size     fp_stpcpy_byte, . - fp_stpcpy_byte

    .section  .note.GNU-stack, "", @progbits
