# int bcmp(const void *a, const void *b, size_t n): 32 bytes a step with SSE2.
#
# The place of a difference does not matter, so two blocks are merged before
# one test. The last pair ends exactly at n and overlaps bytes already found
# equal. Less than one pair is left to memcmp/sse2, whose result serves too.
#
# rdi  a      rsi  b      rcx  offset      rdx  offset of the last pair

    .intel_syntax noprefix
    .text
    .globl    fp_bcmp_sse2
    .type     fp_bcmp_sse2, @function
fp_bcmp_sse2:
    cmp       rdx, 32
    jb        .Lunder_32
    sub       rdx, 32
    xor       ecx, ecx
.Lnext_pair:
    cmp       rcx, rdx
    cmova     rcx, rdx
    movdqu    xmm0, [rdi + rcx]
    movdqu    xmm1, [rdi + rcx + 16]
    movdqu    xmm2, [rsi + rcx]
    movdqu    xmm3, [rsi + rcx + 16]
    pcmpeqb   xmm0, xmm2
    pcmpeqb   xmm1, xmm3
    pand      xmm0, xmm1
    pmovmskb  eax, xmm0
    sub       eax, 0xffff
    jnz       .Lreturn
    cmp       rcx, rdx
    lea       rcx, [rcx + 32]           # keeps the flags
    jne       .Lnext_pair
.Lreturn:
    ret

.Lunder_32:
    jmp       fp_memcmp_sse2
    .size     fp_bcmp_sse2, . - fp_bcmp_sse2

    .section  .note.GNU-stack, "", @progbits
