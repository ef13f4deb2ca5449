    .intel_syntax noprefix
    .globl   my_memmove
my_memmove:
    mov      rax, rdi
    mov      rcx, rdi
    sub      rcx, rsi
    cmp      rcx, rdx
    jb       .Lbackward
    mov      rcx, rdx
    rep      movsb
    ret
.Lbackward:
    movzx    ecx, byte ptr [rsi + rdx - 1]
    mov      [rdi + rdx - 1], cl
    dec      rdx
    jnz      .Lbackward
    ret
