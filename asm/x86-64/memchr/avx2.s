# void *memchr(const void *s, int c, size_t n): 128 bytes a step with AVX2.
#
# The object may end at the match whatever n says, so loads are aligned as in
# strlen. Single blocks lead up to a multiple of 128; from there a group of
# four shares a page and is tested at once.
#
# A load can see beyond n, so a match counts only if its index is below the
# bytes left. That count goes down; s + n, which can wrap, is never formed.
#
# rdi  cursor      rdx  bytes left      rax  one bit for each match
# ymm0  c in every byte

    .intel_syntax noprefix
    .text
    .globl    fp_memchr_avx2
    .type     fp_memchr_avx2, @function
    .p2align  6
fp_memchr_avx2:
    test      rdx, rdx
    jz        .Lnone
    vmovd     xmm0, esi
    vpbroadcastb ymm0, xmm0
    mov       rsi, rdi
    and       rsi, -32
    vpcmpeqb  ymm1, ymm0, [rsi]
    vpmovmskb eax, ymm1
    shrx      eax, eax, edi             # drop the bytes before s
    test      eax, eax
    jnz       .Lfound
    add       rsi, 32
    mov       rcx, rsi
    sub       rcx, rdi                  # the bytes just searched
    mov       rdi, rsi
    sub       rdx, rcx
    jbe       .Lnone

.Lnext_block:
    vpcmpeqb  ymm1, ymm0, [rdi]
    vpmovmskb eax, ymm1
    test      eax, eax
    jnz       .Lfound
    add       rdi, 32
    sub       rdx, 32
    jbe       .Lnone
    test      dil, 127
    jnz       .Lnext_block

.Lnext_group:
    vpcmpeqb  ymm1, ymm0, [rdi]
    vpcmpeqb  ymm2, ymm0, [rdi + 32]
    vpcmpeqb  ymm3, ymm0, [rdi + 64]
    vpcmpeqb  ymm4, ymm0, [rdi + 96]
    vpor      ymm2, ymm2, ymm1
    vpor      ymm4, ymm4, ymm3
    vpor      ymm4, ymm4, ymm2
    vpmovmskb ecx, ymm4
    test      ecx, ecx
    jnz       .Lin_group
    add       rdi, 128
    sub       rdx, 128
    ja        .Lnext_group
.Lnone:
    xor       eax, eax
    vzeroupper
    ret

    # ymm2 and ymm4 also hold the matches of the blocks before them. That is
    # harmless: each decides only when those blocks have none.
.Lin_group:
    vpmovmskb eax, ymm1
    vpmovmskb esi, ymm2
    shl       rsi, 32
    or        rax, rsi
    jnz       .Lfound
    add       rdi, 64
    sub       rdx, 64
    jbe       .Lnone
    vpmovmskb eax, ymm3
    shl       rcx, 32
    or        rax, rcx
.Lfound:
    tzcnt     rax, rax
    cmp       rax, rdx
    jae       .Lnone
    add       rax, rdi
    vzeroupper
    ret
    .size     fp_memchr_avx2, . - fp_memchr_avx2

    .section  .note.GNU-stack, "", @progbits
