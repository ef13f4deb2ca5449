# size_t strnlen(const char *s, size_t n): one byte a step.
#
# The limit is tested before each load, since s need not be terminated. It is
# compared with an index, since s + n can wrap.
#
# rdi  s      rsi  n      rax  index

    .intel_syntax noprefix
    .text
    .globl    fp_strnlen_byte
    .type     fp_strnlen_byte, @function
fp_strnlen_byte:
    xor       eax, eax
.Lnext_byte:
    cmp       rax, rsi
    je        .Lreturn
    cmp       byte ptr [rdi + rax], 0
    je        .Lreturn
    inc       rax
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_strnlen_byte, . - fp_strnlen_byte

    .section  .note.GNU-stack, "", @progbits
