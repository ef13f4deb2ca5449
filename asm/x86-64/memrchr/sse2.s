# void *memrchr(const void *s, int c, size_t n): 16 bytes a step with SSE2.
#
# Unlike memchr's, all n bytes are readable, so loads need no alignment. Blocks
# run from the end; the last starts exactly at s and overlaps bytes already
# searched. Less than one block is left to memrchr/byte.
#
# rdi  s      rdx  offset of the current block      eax  one bit for each match
# xmm0  c in every byte

    .intel_syntax noprefix
    .text
    .globl    fp_memrchr_sse2
    .type     fp_memrchr_sse2, @function
fp_memrchr_sse2:
    cmp       rdx, 16
    jb        .Lunder_16
    movd      xmm0, esi
    punpcklbw xmm0, xmm0
    pshuflw   xmm0, xmm0, 0
    pshufd    xmm0, xmm0, 0
.Lnext_block:
    sub       rdx, 16
    cmovb     rdx, rax                  # the last mask was 0: stop at s
    movdqu    xmm1, [rdi + rdx]
    pcmpeqb   xmm1, xmm0
    pmovmskb  eax, xmm1
    test      eax, eax
    jnz       .Lfound
    test      rdx, rdx
    jnz       .Lnext_block
    ret

.Lfound:
    bsr       eax, eax                  # the highest bit is the last match
    add       rax, rdx
    add       rax, rdi
    ret

.Lunder_16:
    jmp       fp_memrchr_byte
    .size     fp_memrchr_sse2, . - fp_memrchr_sse2

    .section  .note.GNU-stack, "", @progbits
