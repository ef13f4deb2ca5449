# size_t strnlen(const char *s, size_t n): a search for zero with memchr/sse2.
#
# This is safe because memchr promises to stop at its match, however large n is.

    .intel_syntax noprefix
    .text
    .globl    fp_strnlen_sse2
    .type     fp_strnlen_sse2, @function
fp_strnlen_sse2:
    push      rdi
    push      rsi
    sub       rsp, 8                    # calls need a 16-aligned stack
    mov       rdx, rsi
    xor       esi, esi
    call      fp_memchr_sse2
    add       rsp, 8
    pop       rsi
    pop       rdi
    mov       rcx, rax
    sub       rax, rdi
    test      rcx, rcx
    cmovz     rax, rsi                  # no terminator: n
    ret
    .size     fp_strnlen_sse2, . - fp_strnlen_sse2

    .section  .note.GNU-stack, "", @progbits
