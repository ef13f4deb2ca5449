    .intel_syntax noprefix
    .globl   my_memcmp
my_memcmp:
.Lnext_word:
    cmp      rdx, 8
    jb       .Lnext_byte
    mov      rax, [rdi]
    mov      rcx, [rsi]
    bswap    rax
    bswap    rcx
    cmp      rax, rcx
    jne      .Ldiffer
    add      rdi, 8
    add      rsi, 8
    sub      rdx, 8
    jmp      .Lnext_word

.Lnext_byte:
    sub      rdx, 1
    jb       .Lequal
    movzx    eax, byte ptr [rdi]
    cmp      al, [rsi]
    jne      .Ldiffer
    inc      rdi
    inc      rsi
    jmp      .Lnext_byte

.Ldiffer:
    mov      eax, 1
    ja       .Lreturn
    neg      eax
    ret
.Lequal:
    xor      eax, eax
.Lreturn:
    ret
