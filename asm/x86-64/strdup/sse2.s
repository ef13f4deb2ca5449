# char *strdup(const char *s): strlen/sse2, malloc, then memcpy/sse2.
#
# The block needs one byte more than the length, for the terminator. A call may
# change every scratch register, so s and the size wait on the stack. If malloc
# fails, its NULL is the result.

    .intel_syntax noprefix
    .text
    .globl    fp_strdup_sse2
    .type     fp_strdup_sse2, @function
fp_strdup_sse2:
    push      rdi                       # also aligns the stack for the call
    call      fp_strlen_sse2
    lea       rdi, [rax + 1]
    push      rdi
    sub       rsp, 8                    # calls need a 16-aligned stack
    call      malloc@PLT
    add       rsp, 8
    pop       rdx
    pop       rsi
    test      rax, rax
    jz        .Lfailed
    mov       rdi, rax
    jmp       fp_memcpy_sse2            # returns the block

.Lfailed:
    ret
    .size     fp_strdup_sse2, . - fp_strdup_sse2

    .section  .note.GNU-stack, "", @progbits
