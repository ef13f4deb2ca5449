# size_t strlen(const char *s): 32 bytes a step with AVX2.
#
# Every load is 32-aligned, so none crosses a page. The first one may start
# before s; shifting its mask drops those bytes. vzeroupper spares the caller's
# SSE code the cost of dirty upper halves.
#
# ecx  s      eax  current block      edx  one bit for each zero byte

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strlen_avx2
    .type     fp_strlen_avx2, @function
fp_strlen_avx2:
    mov       ecx, [esp + 4]
    mov       eax, ecx
    and       eax, -32
    vpxor     xmm0, xmm0, xmm0
    vpcmpeqb  ymm1, ymm0, [eax]
    vpmovmskb edx, ymm1
    shr       edx, cl                   # shifts count modulo 32
    test      edx, edx
    jz        .Lnext_block
    tzcnt     eax, edx
    vzeroupper
    ret

.Lnext_block:
    add       eax, 32
    vpcmpeqb  ymm1, ymm0, [eax]
    vpmovmskb edx, ymm1
    test      edx, edx
    jz        .Lnext_block

    tzcnt     edx, edx
    add       eax, edx
    sub       eax, ecx
    vzeroupper
    ret
    .size     fp_strlen_avx2, . - fp_strlen_avx2

    .section  .note.GNU-stack, "", @progbits
