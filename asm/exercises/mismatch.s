# size_t mismatch(const void *a, const void *b,
#                 size_t n)
#
# rdi  a    rsi  b    rdx  n    rax  index

    .intel_syntax noprefix
    .globl   my_mismatch
my_mismatch:
    xor      eax, eax
.Lnext_block:
    cmp      rax, rdx
    jae      .Lclamp
    movdqu   xmm0, [rdi + rax]
    movdqu   xmm1, [rsi + rax]
    pcmpeqb  xmm0, xmm1
    pmovmskb ecx, xmm0
    add      rax, 16
    xor      ecx, 0xffff
    jz       .Lnext_block
    bsf      ecx, ecx
    lea      rax, [rax + rcx - 16]
.Lclamp:
    cmp      rax, rdx
    cmova    rax, rdx
    ret
