# size_t strlen(const char *s): 128 bytes a step with AVX2.
#
# Every load is 32-aligned, so none crosses a page. The first one may start
# before s; shifting its mask drops those bytes.
#
# Single blocks lead up to a multiple of 128. From there a group of four blocks
# shares a page, so all four may be loaded before any is tested, and one test
# serves them all: their bytewise minimum has a zero if any of them has.
#
# rdi  s      rax  current block      edx  one bit for each zero byte

    .intel_syntax noprefix
    .text
    .globl    fp_strlen_avx2
    .type     fp_strlen_avx2, @function
    .p2align  6
fp_strlen_avx2:
    mov       rax, rdi
    and       rax, -32
    vpxor     xmm0, xmm0, xmm0
    vpcmpeqb  ymm1, ymm0, [rax]
    vpmovmskb edx, ymm1
    shrx      edx, edx, edi             # shifts count modulo 32
    test      edx, edx
    jz        .Lnext_block
    tzcnt     eax, edx
    vzeroupper
    ret

.Lnext_block:
    add       rax, 32
    test      al, 127
    jz        .Lnext_group
.Ltest_block:
    vpcmpeqb  ymm1, ymm0, [rax]
    vpmovmskb edx, ymm1
    test      edx, edx
    jz        .Lnext_block
    tzcnt     edx, edx
    sub       rax, rdi
    add       rax, rdx
    vzeroupper
    ret

.Lnext_group:
    vmovdqa   ymm1, [rax]
    vpminub   ymm1, ymm1, [rax + 32]
    vpminub   ymm1, ymm1, [rax + 64]
    vpminub   ymm1, ymm1, [rax + 96]
    vpcmpeqb  ymm1, ymm1, ymm0
    vpmovmskb edx, ymm1
    add       rax, 128
    test      edx, edx
    jz        .Lnext_group
    sub       rax, 128                  # find which block it was
    jmp       .Ltest_block
    .size     fp_strlen_avx2, . - fp_strlen_avx2

    .section  .note.GNU-stack, "", @progbits
