    .intel_syntax noprefix
    .globl   my_mtf
my_mtf:
    movzx    eax, byte ptr [rdi + rsi]
.Lnext_word:
    cmp      rsi, 8
    jb       .Lnext_byte
    sub      rsi, 8
    mov      rcx, [rdi + rsi]
    mov      [rdi + rsi + 1], rcx
    jmp      .Lnext_word
.Lnext_byte:
    sub      rsi, 1
    jb       .Lfront
    movzx    ecx, byte ptr [rdi + rsi]
    mov      [rdi + rsi + 1], cl
    jmp      .Lnext_byte
.Lfront:
    mov      [rdi], al
    ret
