    .intel_syntax noprefix
    .globl   my_mismatch
my_mismatch:
    xor      eax, eax
.Lnext_block:
    lea      rcx, [rax + 16]
    cmp      rcx, rdx
    ja       .Ltail
    movdqu   xmm0, [rdi + rax]
    movdqu   xmm1, [rsi + rax]
    pcmpeqb  xmm0, xmm1
    pmovmskb ecx, xmm0
    add      rax, 16
    xor      ecx, 0xffff
    jz       .Lnext_block
    bsf      ecx, ecx
    lea      rax, [rax + rcx - 16]
    ret
.Ltail:
    cmp      rax, rdx
    je       .Lreturn
    movzx    ecx, byte ptr [rdi + rax]
    cmp      cl, [rsi + rax]
    jne      .Lreturn
    inc      rax
    jmp      .Ltail
.Lreturn:
    ret
