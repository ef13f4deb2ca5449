# void *memchr(const void *s, int c, size_t n): 64 bytes a step with SSE2.
#
# The object may end at the match whatever n says, so loads are aligned as in
# strlen. Single blocks lead up to a multiple of 64; from there a group of four
# shares a page and is tested at once.
#
# A load can see beyond n, so a match counts only if its index is below the
# bytes left. That count goes down; s + n, which can wrap, is never formed.
#
# rdi  cursor      rdx  bytes left      rax  one bit for each match
# xmm0  c in every byte

    .intel_syntax noprefix
    .text
    .globl    fp_memchr_sse2
    .type     fp_memchr_sse2, @function
    .p2align  6
fp_memchr_sse2:
    test      rdx, rdx
    jz        .Lnone
    movd      xmm0, esi
    punpcklbw xmm0, xmm0
    pshuflw   xmm0, xmm0, 0
    pshufd    xmm0, xmm0, 0
    mov       ecx, edi
    and       ecx, 15
    mov       rsi, rdi
    and       rsi, -16
    movdqa    xmm1, [rsi]
    pcmpeqb   xmm1, xmm0
    pmovmskb  eax, xmm1
    shr       eax, cl                   # drop the bytes before s
    test      eax, eax
    jnz       .Lfound
    lea       rdi, [rsi + 16]
    sub       rcx, 16                   # minus the bytes just searched
    add       rdx, rcx
    jnc       .Lnone
    jz        .Lnone

.Lnext_block:
    movdqa    xmm1, [rdi]
    pcmpeqb   xmm1, xmm0
    pmovmskb  eax, xmm1
    test      eax, eax
    jnz       .Lfound
    add       rdi, 16
    sub       rdx, 16
    jbe       .Lnone
    test      dil, 63
    jnz       .Lnext_block

.Lnext_group:
    movdqa    xmm1, [rdi]
    movdqa    xmm2, [rdi + 16]
    movdqa    xmm3, [rdi + 32]
    movdqa    xmm4, [rdi + 48]
    pcmpeqb   xmm1, xmm0
    pcmpeqb   xmm2, xmm0
    pcmpeqb   xmm3, xmm0
    pcmpeqb   xmm4, xmm0
    por       xmm1, xmm2
    por       xmm3, xmm4
    por       xmm1, xmm3
    pmovmskb  eax, xmm1
    test      eax, eax
    jnz       .Lnext_block              # find which block it was
    add       rdi, 64
    sub       rdx, 64
    ja        .Lnext_group
.Lnone:
    xor       eax, eax
    ret

.Lfound:
    bsf       eax, eax
    cmp       rax, rdx
    jae       .Lnone
    add       rax, rdi
    ret
    .size     fp_memchr_sse2, . - fp_memchr_sse2

    .section  .note.GNU-stack, "", @progbits
