# int strcasecmp(const char *a, const char *b): strncasecmp/byte with no limit.
#
# No string is SIZE_MAX bytes long, so the limit never takes effect.

    .intel_syntax noprefix
    .text
    .globl    fp_strcasecmp_byte
    .type     fp_strcasecmp_byte, @function
fp_strcasecmp_byte:
    mov       rdx, -1
    jmp       fp_strncasecmp_byte
    .size     fp_strcasecmp_byte, . - fp_strcasecmp_byte

    .section  .note.GNU-stack, "", @progbits
