    .intel_syntax noprefix
    .globl   my_strlen
my_strlen:
    mov      rax, rdi
.Lalign:
    test     al, 15
    jz       .Lnext_block
    cmp      byte ptr [rax], 0
    je       .Lfound
    inc      rax
    jmp      .Lalign

.Lnext_block:
    pxor     xmm0, xmm0
    pcmpeqb  xmm0, [rax]
    pmovmskb edx, xmm0
    add      rax, 16
    test     edx, edx
    jz       .Lnext_block
    bsf      edx, edx
    lea      rax, [rax + rdx - 16]

.Lfound:
    sub      rax, rdi
    ret
