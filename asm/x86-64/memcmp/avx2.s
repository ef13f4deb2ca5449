# int memcmp(const void *a, const void *b, size_t n): 128 bytes a step, AVX2.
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
    .globl    fp_memcmp_avx2
    .type     fp_memcmp_avx2, @function
    .p2align  6
fp_memcmp_avx2:
    cmp       rdx, 32
    jb        .Lunder_32
    xor       ecx, ecx
    sub       rdx, 32
    cmp       rdx, 96
    jae       .Lgroups
.Lnext_block:
    cmp       rcx, rdx
    cmova     rcx, rdx
    vmovdqu   ymm0, [rdi + rcx]
    vpcmpeqb  ymm0, ymm0, [rsi + rcx]
    vpmovmskb eax, ymm0
    inc       eax                       # the lowest 0 becomes the lowest 1
    jnz       .Ldiffer
    cmp       rcx, rdx
    lea       rcx, [rcx + 32]
    jne       .Lnext_block
    vzeroupper
    ret

.Ldiffer:
    tzcnt     eax, eax
    add       rcx, rax
    movzx     eax, byte ptr [rdi + rcx]
    movzx     ecx, byte ptr [rsi + rcx]
    sub       eax, ecx
    vzeroupper
    ret

.Lgroups:
    lea       r8, [rdx - 96]            # offset of the last whole group
    mov       r9d, edi
    and       r9d, 31
    neg       r9                        # a shorter first step aligns a
.Lnext_group:
    vmovdqu   ymm0, [rdi + rcx]
    vmovdqu   ymm1, [rdi + rcx + 32]
    vmovdqu   ymm2, [rdi + rcx + 64]
    vmovdqu   ymm3, [rdi + rcx + 96]
    vpcmpeqb  ymm0, ymm0, [rsi + rcx]
    vpcmpeqb  ymm1, ymm1, [rsi + rcx + 32]
    vpcmpeqb  ymm2, ymm2, [rsi + rcx + 64]
    vpcmpeqb  ymm3, ymm3, [rsi + rcx + 96]
    vpand     ymm0, ymm0, ymm1
    vpand     ymm2, ymm2, ymm3
    vpand     ymm0, ymm0, ymm2
    vpmovmskb eax, ymm0
    inc       eax
    jnz       .Lnext_block
    lea       rcx, [rcx + r9 + 128]
    xor       r9d, r9d
    cmp       rcx, r8
    jbe       .Lnext_group
    jmp       .Lnext_block

.Lunder_32:
    jmp       fp_memcmp_sse2
    .size     fp_memcmp_avx2, . - fp_memcmp_avx2

    .section  .note.GNU-stack, "", @progbits
