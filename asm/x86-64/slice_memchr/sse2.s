# void *slice_memchr(const void *s, int c, size_t n): 16 bytes a step, SSE2.
#
# C's memchr must stop at its match. Here all n bytes are readable, so loads
# need no alignment: the last block ends exactly at n, and overlaps bytes
# already searched. Less than one block is left to memchr/byte.
#
# rdi  current block      rdx  last block      xmm0  c in every byte

    .intel_syntax noprefix
    .text
    .globl    fp_slice_memchr_sse2
    .type     fp_slice_memchr_sse2, @function
fp_slice_memchr_sse2:
    cmp       rdx, 16
    jb        .Lunder_16
    movzx     esi, sil
    imul      esi, esi, 0x01010101
    movd      xmm0, esi
    pshufd    xmm0, xmm0, 0
    lea       rdx, [rdi + rdx - 16]
.Lnext_block:
    cmp       rdi, rdx
    cmova     rdi, rdx
    movdqu    xmm1, [rdi]
    pcmpeqb   xmm1, xmm0
    pmovmskb  eax, xmm1
    test      eax, eax
    jnz       .Lfound
    cmp       rdi, rdx
    lea       rdi, [rdi + 16]           # keeps the flags
    jne       .Lnext_block
    ret                                 # the empty mask is NULL

.Lfound:
    bsf       eax, eax
    add       rax, rdi
    ret

.Lunder_16:
    jmp       fp_memchr_byte
    .size     fp_slice_memchr_sse2, . - fp_slice_memchr_sse2

    .section  .note.GNU-stack, "", @progbits
