# int memeqzero(const void *s, size_t n): compares the buffer with itself.
#
# If the first byte is zero and every byte equals the next, all are zero. So
# memcmp(s, s + 1, n - 1) does the work, at whatever speed memcmp has. n = 0
# must be caught first: there is no first byte, and n - 1 would be huge.

    .intel_syntax noprefix
    .text
    .globl    fp_memeqzero_self
    .type     fp_memeqzero_self, @function
fp_memeqzero_self:
    mov       eax, 1
    test      rsi, rsi
    jz        .Lreturn
    cmp       byte ptr [rdi], 0
    jne       .Lverdict
    lea       rdx, [rsi - 1]
    lea       rsi, [rdi + 1]
    sub       rsp, 8                    # calls need a 16-aligned stack
    call      fp_memcmp_sse2
    add       rsp, 8
    test      eax, eax
.Lverdict:
    sete      al
    movzx     eax, al
.Lreturn:
    ret
    .size     fp_memeqzero_self, . - fp_memeqzero_self

    .section  .note.GNU-stack, "", @progbits
