# size_t strlen(const char *s): 16 bytes a step with SSE2.
#
# Every load is 16-aligned, so none crosses a page. The first one may start
# before s; shifting its mask drops those bytes.
#
# A block is loaded only once the one before it has proved free of zeros, so
# each load includes a byte of the string, as the aligned read policy demands.
# A comparison that finds nothing leaves its register zero, ready for reuse.
#
# rdi  s      rax  current block      edx  one bit for each zero byte

    .intel_syntax noprefix
    .text
    .globl    fp_strlen_sse2
    .type     fp_strlen_sse2, @function
    .p2align  6
fp_strlen_sse2:
    mov       rax, rdi
    and       rax, -16
    pxor      xmm0, xmm0
    pcmpeqb   xmm0, [rax]
    pmovmskb  edx, xmm0
    mov       ecx, edi
    and       ecx, 15
    shr       edx, cl
    test      edx, edx
    jz        .Lpast_head
    bsf       eax, edx
    ret

.Lpast_head:
    pxor      xmm0, xmm0
.Lnext_block:
    add       rax, 16
    pcmpeqb   xmm0, [rax]
    pmovmskb  edx, xmm0
    test      edx, edx
    jz        .Lnext_block
    bsf       edx, edx
    sub       rax, rdi
    add       rax, rdx
    ret
    .size     fp_strlen_sse2, . - fp_strlen_sse2

    .section  .note.GNU-stack, "", @progbits
