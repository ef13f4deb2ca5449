# int memeqzero(const void *s, size_t n): 32 bytes a step with SSE2.
#
# The position of a non-zero byte does not matter, so two blocks are merged
# before one test. The last pair ends exactly at n and overlaps bytes already
# seen. Less than one pair is left to memeqzero/byte.
#
# rdi  s      rsi  offset of the last pair      rcx  offset      xmm2  zero

    .intel_syntax noprefix
    .text
    .globl    fp_memeqzero_sse2
    .type     fp_memeqzero_sse2, @function
fp_memeqzero_sse2:
    cmp       rsi, 32
    jb        .Lunder_32
    sub       rsi, 32
    xor       eax, eax
    xor       ecx, ecx
    pxor      xmm2, xmm2
.Lnext_pair:
    cmp       rcx, rsi
    cmova     rcx, rsi
    movdqu    xmm0, [rdi + rcx]
    movdqu    xmm1, [rdi + rcx + 16]
    por       xmm0, xmm1
    pcmpeqb   xmm0, xmm2
    pmovmskb  edx, xmm0
    cmp       edx, 0xffff
    jne       .Lreturn
    cmp       rcx, rsi
    lea       rcx, [rcx + 32]           # keeps the flags
    jne       .Lnext_pair
    inc       eax
.Lreturn:
    ret

.Lunder_32:
    jmp       fp_memeqzero_byte
    .size     fp_memeqzero_sse2, . - fp_memeqzero_sse2

    .section  .note.GNU-stack, "", @progbits
