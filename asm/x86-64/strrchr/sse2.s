# char *strrchr(const char *s, int c): strlen/sse2, then memrchr/sse2.
#
# Once the length is known, the search can start from the end and stop at its
# first match. It includes the terminator, so that c = 0 finds it.

    .intel_syntax noprefix
    .text
    .globl    fp_strrchr_sse2
    .type     fp_strrchr_sse2, @function
fp_strrchr_sse2:
    push      rdi
    push      rsi
    sub       rsp, 8                    # calls need a 16-aligned stack
    call      fp_strlen_sse2
    add       rsp, 8
    pop       rsi
    pop       rdi
    lea       rdx, [rax + 1]
    jmp       fp_memrchr_sse2
    .size     fp_strrchr_sse2, . - fp_strrchr_sse2

    .section  .note.GNU-stack, "", @progbits
