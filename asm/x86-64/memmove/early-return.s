# void *memmove(void *d, const void *s, size_t n): skips a move onto itself.
#
# Every call pays for the test, and only those with d = s gain by it. The rest
# is memmove/sse2, so comparing the two shows both the cost and the saving.

    .intel_syntax noprefix
    .text
    .globl    fp_memmove_early_return
    .type     fp_memmove_early_return, @function
fp_memmove_early_return:
    cmp       rdi, rsi
    je        .Lin_place
    jmp       fp_memmove_sse2

.Lin_place:
    mov       rax, rdi
    ret
    .size     fp_memmove_early_return, . - fp_memmove_early_return

    .section  .note.GNU-stack, "", @progbits
