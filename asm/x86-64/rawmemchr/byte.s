# void *rawmemchr(const void *s, int c): one byte a step.
#
# The caller promises a match, so there is no limit, and a zero ends nothing.
#
# rax  cursor      sil  c

    .intel_syntax noprefix
    .text
    .globl    fp_rawmemchr_byte
    .type     fp_rawmemchr_byte, @function
fp_rawmemchr_byte:
    lea       rax, [rdi - 1]
.Lnext_byte:
    inc       rax
    cmp       [rax], sil
    jne       .Lnext_byte
    ret
    .size     fp_rawmemchr_byte, . - fp_rawmemchr_byte

    .section  .note.GNU-stack, "", @progbits
