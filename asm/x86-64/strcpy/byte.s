# char *strcpy(char *d, const char *s): one byte a step.
#
# Each byte is stored before it is tested, so the terminator is copied too.
#
# rax  d      rsi  s      rdx  index

    .intel_syntax noprefix
    .text
    .globl    fp_strcpy_byte
    .type     fp_strcpy_byte, @function
fp_strcpy_byte:
    mov       rax, rdi
    xor       edx, edx
.Lnext_byte:
    movzx     ecx, byte ptr [rsi + rdx]
    mov       [rax + rdx], cl
    inc       rdx
    test      ecx, ecx
    jnz       .Lnext_byte
    ret
    .size     fp_strcpy_byte, . - fp_strcpy_byte

    .section  .note.GNU-stack, "", @progbits
