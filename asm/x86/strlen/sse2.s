# size_t strlen(const char *s): 16 bytes a step with SSE2.
#
# Every load is 16-aligned, so none crosses a page. The first one may start
# before s; shifting its mask drops those bytes.
#
# eax  current block      edx  one bit for each zero byte

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strlen_sse2
    .type     fp_strlen_sse2, @function
fp_strlen_sse2:
    mov       eax, [esp + 4]
    mov       ecx, eax
    and       ecx, 15
    and       eax, -16
    pxor      xmm0, xmm0
    pcmpeqb   xmm0, [eax]
    pmovmskb  edx, xmm0
    shr       edx, cl
    test      edx, edx                  # a shift by 0 sets no flags
    jz        .Lnext_block
    bsf       eax, edx
    ret

.Lnext_block:
    add       eax, 16
    pxor      xmm0, xmm0
    pcmpeqb   xmm0, [eax]
    pmovmskb  edx, xmm0
    test      edx, edx
    jz        .Lnext_block

    bsf       edx, edx
    add       eax, edx
    sub       eax, [esp + 4]
    ret
    .size     fp_strlen_sse2, . - fp_strlen_sse2

    .section  .note.GNU-stack, "", @progbits
