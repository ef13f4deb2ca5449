# size_t strnlen(const char *s, size_t n): adds the limit to the pointer.
#
# Finding: wrong-result
#
# n is a limit, not a size: callers pass SIZE_MAX for "no limit". Then s + n
# wraps to just below s, and the loop stops before it starts. strnlen/byte
# compares an index with n.
#
# rdi  s      rsi  s + n      rax  cursor

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_strnlen_pointer_overflow
    .type     fp_pitfall_strnlen_pointer_overflow, @function
fp_pitfall_strnlen_pointer_overflow:
    mov       rax, rdi
    add       rsi, rdi                  # wrong: can wrap
.Lnext_byte:
    cmp       rax, rsi
    jae       .Lreturn
    cmp       byte ptr [rax], 0
    je        .Lreturn
    inc       rax
    jmp       .Lnext_byte
.Lreturn:
    sub       rax, rdi
    ret
.size fp_pitfall_strnlen_pointer_overflow, .-fp_pitfall_strnlen_pointer_overflow

    .section  .note.GNU-stack, "", @progbits
