    .intel_syntax noprefix
    .globl   my_strlen
my_strlen:
    xor      eax, eax
.Lnext_byte:
    cmp      byte ptr [rdi], 0
    je       .Lreturn
    inc      rdi
    inc      rax
    jmp      .Lnext_byte
.Lreturn:
    ret
