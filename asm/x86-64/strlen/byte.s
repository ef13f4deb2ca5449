# size_t strlen(const char *s): one byte a step.
#
# It reads the string and its terminator and nothing else, so it passes every
# read policy. The other variants trade that for speed.
#
# rdi  s      rax  index of the byte under test

    .intel_syntax noprefix
    .text
    .globl    fp_strlen_byte
    .type     fp_strlen_byte, @function
fp_strlen_byte:
    mov       rax, -1
.Lnext_byte:
    inc       rax
    cmp       byte ptr [rdi + rax], 0
    jne       .Lnext_byte
    ret
    .size     fp_strlen_byte, . - fp_strlen_byte

    .section  .note.GNU-stack, "", @progbits
