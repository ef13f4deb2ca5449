    .intel_syntax noprefix
    .globl   my_memeqzero
my_memeqzero:
    xor      eax, eax
.Lnext_word:
    cmp      rsi, 8
    jb       .Lnext_byte
    sub      rsi, 8
    cmp      qword ptr [rdi + rsi], 0
    je       .Lnext_word
    ret
.Lnext_byte:
    sub      rsi, 1
    jb       .Lall_zero
    cmp      byte ptr [rdi + rsi], 0
    je       .Lnext_byte
    ret
.Lall_zero:
    mov      eax, 1
    ret
