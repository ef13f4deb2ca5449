    .intel_syntax noprefix
    .globl   my_memcmp
my_memcmp:
.Lnext_word:
    cmp      rdx, 8
    jb       .Lnext_byte
    mov      rax, [rdi]
    cmp      rax, [rsi]
    jne      .Lnext_byte
    add      rdi, 8
    add      rsi, 8
    sub      rdx, 8
    jmp      .Lnext_word

.Lnext_byte:
    xor      eax, eax
    sub      rdx, 1
    jb       .Lreturn
    movzx    eax, byte ptr [rdi]
    movzx    ecx, byte ptr [rsi]
    inc      rdi
    inc      rsi
    sub      eax, ecx
    jz       .Lnext_byte
.Lreturn:
    ret
