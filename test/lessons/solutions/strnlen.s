    .intel_syntax noprefix
    .globl   my_strnlen
my_strnlen:
    mov      rax, rdi
    add      rsi, rdi
.Lnext_byte:
    cmp      rax, rsi
    je       .Lreturn
    cmp      byte ptr [rax], 0
    je       .Lreturn
    inc      rax
    jmp      .Lnext_byte
.Lreturn:
    sub      rax, rdi
    ret
