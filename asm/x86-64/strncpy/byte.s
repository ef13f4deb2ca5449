# char *strncpy(char *d, const char *s, size_t n): stpncpy/byte, but returns d.
#
# It always writes exactly n bytes, and leaves d unterminated if s fills them.

    .intel_syntax noprefix
    .text
    .globl    fp_strncpy_byte
    .type     fp_strncpy_byte, @function
fp_strncpy_byte:
    push      rdi                       # also aligns the stack for the call
    call      fp_stpncpy_byte
    pop       rax
    ret
    .size     fp_strncpy_byte, . - fp_strncpy_byte

    .section  .note.GNU-stack, "", @progbits
