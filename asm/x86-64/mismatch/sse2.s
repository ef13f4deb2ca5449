# size_t mismatch(const void *a, const void *b, size_t n): 16 bytes a step.
#
# All n bytes are readable, so loads need no alignment. The last block ends
# exactly at n and overlaps bytes already found equal. Less than one block is
# left to mismatch/byte.
#
# rdi  a      rsi  b      rdx  n      rax  offset      r8  last block's offset

    .intel_syntax noprefix
    .text
    .globl    fp_mismatch_sse2
    .type     fp_mismatch_sse2, @function
fp_mismatch_sse2:
    cmp       rdx, 16
    jb        .Lunder_16
    lea       r8, [rdx - 16]
    xor       eax, eax
.Lnext_block:
    cmp       rax, r8
    cmova     rax, r8
    movdqu    xmm0, [rdi + rax]
    movdqu    xmm1, [rsi + rax]
    pcmpeqb   xmm0, xmm1
    pmovmskb  ecx, xmm0
    xor       ecx, 0xffff               # one bit for each difference
    jnz       .Ldiffer
    add       rax, 16
    cmp       rax, rdx
    jne       .Lnext_block
    ret

.Ldiffer:
    bsf       ecx, ecx
    add       rax, rcx
    ret

.Lunder_16:
    jmp       fp_mismatch_byte
    .size     fp_mismatch_sse2, . - fp_mismatch_sse2

    .section  .note.GNU-stack, "", @progbits
