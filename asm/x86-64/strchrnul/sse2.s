# char *strchrnul(const char *s, int c): 16 bytes a step with SSE2.
#
# min(x ^ c, x) is zero when x is c or zero, so one comparison stops at either.
# Every load is 16-aligned, so none crosses a page; a mask hides the first
# block's bytes before s.
#
# rax  current block      edx  one bit for each stop      r8d  lanes that count
# xmm0  c in every byte      xmm3  zero

    .intel_syntax noprefix
    .text
    .globl    fp_strchrnul_sse2
    .type     fp_strchrnul_sse2, @function
fp_strchrnul_sse2:
    movzx     esi, sil
    imul      esi, esi, 0x01010101
    movd      xmm0, esi
    pshufd    xmm0, xmm0, 0
    pxor      xmm3, xmm3
    mov       ecx, edi
    and       ecx, 15
    mov       r8d, -1
    shl       r8d, cl
    lea       rax, [rdi - 16]
    and       rax, -16
.Lnext_block:
    add       rax, 16
    movdqa    xmm1, [rax]
    movdqa    xmm2, xmm1
    pxor      xmm1, xmm0
    pminub    xmm1, xmm2
    pcmpeqb   xmm1, xmm3
    pmovmskb  edx, xmm1
    and       edx, r8d
    mov       r8d, -1                   # keeps the flags
    jz        .Lnext_block

    bsf       edx, edx
    add       rax, rdx
    ret
    .size     fp_strchrnul_sse2, . - fp_strchrnul_sse2

    .section  .note.GNU-stack, "", @progbits
