# int memcmp(const void *a, const void *b, size_t n): 64 bytes a step with SSE2.
#
# All n bytes are readable, so loads need no alignment. The last block ends
# exactly at n and overlaps bytes already found equal, so nothing outside the
# buffers is read. Groups of four blocks only say whether something differs;
# the block loop then says where.
#
# rdi  a      rsi  b      rcx  offset      rdx  offset of the last block
# eax  one bit for each equal byte

    .intel_syntax noprefix
    .text
    .globl    fp_memcmp_sse2
    .type     fp_memcmp_sse2, @function
    .p2align  6
fp_memcmp_sse2:
    cmp       rdx, 16
    jb        .Lunder_16
    xor       ecx, ecx
    sub       rdx, 16
    cmp       rdx, 48
    jae       .Lgroups
.Lnext_block:
    cmp       rcx, rdx
    cmova     rcx, rdx
    movdqu    xmm0, [rdi + rcx]
    movdqu    xmm1, [rsi + rcx]
    pcmpeqb   xmm0, xmm1
    pmovmskb  eax, xmm0
    sub       eax, 0xffff               # the lowest 0 becomes the lowest 1
    jnz       .Ldiffer
    cmp       rcx, rdx
    lea       rcx, [rcx + 16]
    jne       .Lnext_block
    ret

.Ldiffer:
    bsf       eax, eax
    add       rcx, rax
    movzx     eax, byte ptr [rdi + rcx]
    movzx     ecx, byte ptr [rsi + rcx]
    sub       eax, ecx
    ret

.Lgroups:
    lea       r8, [rdx - 48]            # offset of the last whole group
.Lnext_group:
    movdqu    xmm0, [rdi + rcx]
    movdqu    xmm1, [rdi + rcx + 16]
    movdqu    xmm2, [rdi + rcx + 32]
    movdqu    xmm3, [rdi + rcx + 48]
    movdqu    xmm4, [rsi + rcx]
    movdqu    xmm5, [rsi + rcx + 16]
    movdqu    xmm6, [rsi + rcx + 32]
    movdqu    xmm7, [rsi + rcx + 48]
    pcmpeqb   xmm0, xmm4
    pcmpeqb   xmm1, xmm5
    pcmpeqb   xmm2, xmm6
    pcmpeqb   xmm3, xmm7
    pand      xmm0, xmm1
    pand      xmm2, xmm3
    pand      xmm0, xmm2
    pmovmskb  eax, xmm0
    cmp       eax, 0xffff
    jne       .Lnext_block
    add       rcx, 64
    cmp       rcx, r8
    jbe       .Lnext_group
    jmp       .Lnext_block

.Lunder_16:
    jmp       fp_memcmp_bithack
    .size     fp_memcmp_sse2, . - fp_memcmp_sse2

    .section  .note.GNU-stack, "", @progbits
