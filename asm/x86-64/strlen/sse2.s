# size_t strlen(const char *s): 16 bytes a step with SSE2.
#
# Every load is 16-aligned, so none crosses a page. The first one may start
# before s; shifting its mask drops those bytes.
#
# A block is loaded only once the one before it has proved free of zeros, so
# each load includes a byte of the string, as the aligned read policy demands.
# A comparison that finds nothing leaves its register zero, ready for reuse.
# Four registers take turns, so that no comparison waits for the one before.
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
    test      edx, edx                  # a shift by 0 sets no flags
    jnz       .Lin_head

    pxor      xmm0, xmm0
    pxor      xmm1, xmm1
    pxor      xmm2, xmm2
    pxor      xmm3, xmm3
.Lnext_four:
    pcmpeqb   xmm0, [rax + 16]
    pmovmskb  edx, xmm0
    test      edx, edx
    jnz       .Lin_first
    pcmpeqb   xmm1, [rax + 32]
    pmovmskb  edx, xmm1
    test      edx, edx
    jnz       .Lin_second
    pcmpeqb   xmm2, [rax + 48]
    pmovmskb  edx, xmm2
    test      edx, edx
    jnz       .Lin_third
    pcmpeqb   xmm3, [rax + 64]
    pmovmskb  edx, xmm3
    add       rax, 64
    test      edx, edx
    jz        .Lnext_four
    jmp       .Lfound

.Lin_third:
    add       rax, 16
.Lin_second:
    add       rax, 16
.Lin_first:
    add       rax, 16
.Lfound:
    bsf       edx, edx
    sub       rax, rdi
    add       rax, rdx
    ret

.Lin_head:
    bsf       eax, edx
    ret
    .size     fp_strlen_sse2, . - fp_strlen_sse2

    .section  .note.GNU-stack, "", @progbits
