# char *strcat(char *d, const char *s): one byte a step.
#
# The copy starts on top of d's terminator. Each byte is stored before it is
# tested, so the result gets a terminator of its own.
#
# rax  d      rdi  cursor in d      rsi  cursor in s

    .intel_syntax noprefix
    .text
    .globl    fp_strcat_byte
    .type     fp_strcat_byte, @function
fp_strcat_byte:
    mov       rax, rdi
    dec       rdi
.Lfind_end:
    inc       rdi
    cmp       byte ptr [rdi], 0
    jne       .Lfind_end
.Lnext_byte:
    movzx     ecx, byte ptr [rsi]
    mov       [rdi], cl
    inc       rsi
    inc       rdi
    test      ecx, ecx
    jnz       .Lnext_byte
    ret
    .size     fp_strcat_byte, . - fp_strcat_byte

    .section  .note.GNU-stack, "", @progbits
