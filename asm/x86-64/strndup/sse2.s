# char *strndup(const char *s, size_t n): strnlen/sse2, malloc, memcpy/sse2.
#
# s need have no terminator within n bytes, so the copy's is stored, and not
# copied. The block's size comes from the length, since n may be huge.

    .intel_syntax noprefix
    .text
    .globl    fp_strndup_sse2
    .type     fp_strndup_sse2, @function
fp_strndup_sse2:
    push      rdi                       # also aligns the stack for the call
    call      fp_strnlen_sse2
    push      rax
    sub       rsp, 8                    # calls need a 16-aligned stack
    lea       rdi, [rax + 1]
    call      malloc@PLT
    add       rsp, 8
    pop       rdx
    pop       rsi
    test      rax, rax
    jz        .Lfailed
    mov       byte ptr [rax + rdx], 0
    mov       rdi, rax
    jmp       fp_memcpy_sse2            # returns the block

.Lfailed:
    ret
    .size     fp_strndup_sse2, . - fp_strndup_sse2

    .section  .note.GNU-stack, "", @progbits
