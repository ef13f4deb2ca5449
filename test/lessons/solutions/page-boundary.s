    .intel_syntax noprefix
    .globl   my_strlen
my_strlen:
    pxor     xmm0, xmm0
    mov      rax, rdi
    and      rax, -16
    mov      ecx, edi
    and      ecx, 15
    mov      esi, -1
    shl      esi, cl
.Lnext_block:
    movdqu   xmm1, [rax]
    pcmpeqb  xmm1, xmm0
    pmovmskb edx, xmm1
    add      rax, 16
    and      edx, esi
    mov      esi, -1
    jz       .Lnext_block
    bsf      edx, edx
    lea      rax, [rax + rdx - 16]
    sub      rax, rdi
    ret
