# void *memchr(const void *s, int c, size_t n): 16 bytes a step with SSE2.
#
# The object may end at the match whatever n says, so loads are aligned as in
# strlen. A load can see beyond n, so a match counts only if its index is below
# the bytes left. That count goes down; s + n, which can wrap, is never formed.
#
# eax  cursor      esi  bytes left      edx  one bit for each match
# ecx  bytes from the cursor to the end of its block      xmm0  c in every byte

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memchr_sse2
    .type     fp_memchr_sse2, @function
fp_memchr_sse2:
    push      esi
    mov       esi, [esp + 16]
    test      esi, esi
    jz        .Lnone
    movd      xmm0, dword ptr [esp + 12]
    punpcklbw xmm0, xmm0
    pshuflw   xmm0, xmm0, 0
    pshufd    xmm0, xmm0, 0
    mov       eax, [esp + 8]
    mov       ecx, eax
    and       ecx, 15
    mov       edx, eax
    and       edx, -16
    movdqa    xmm1, [edx]
    pcmpeqb   xmm1, xmm0
    pmovmskb  edx, xmm1
    shr       edx, cl                   # drop the bytes before s
    neg       ecx
    add       ecx, 16
    jmp       .Ltest_block

.Lnext_block:
    sub       esi, ecx
    jbe       .Lnone
    add       eax, ecx
    mov       ecx, 16
    movdqa    xmm1, [eax]
    pcmpeqb   xmm1, xmm0
    pmovmskb  edx, xmm1
.Ltest_block:
    test      edx, edx
    jz        .Lnext_block

    bsf       edx, edx
    cmp       edx, esi
    jae       .Lnone
    add       eax, edx
    pop       esi
    ret

.Lnone:
    xor       eax, eax
    pop       esi
    ret
    .size     fp_memchr_sse2, . - fp_memchr_sse2

    .section  .note.GNU-stack, "", @progbits
