    .intel_syntax noprefix
    .globl   my_stpecpy
my_stpecpy:
    mov      rax, rdi
    cmp      rax, rdx
    je       .Lreturn
.Lnext_byte:
    movzx    ecx, byte ptr [rsi]
    mov      [rax], cl
    test     ecx, ecx
    jz       .Lreturn
    inc      rsi
    inc      rax
    cmp      rax, rdx
    jne      .Lnext_byte
    mov      byte ptr [rax - 1], 0
.Lreturn:
    ret
