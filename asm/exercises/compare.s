# int memcmp(const void *a, const void *b,
#            size_t n)
#
# rdi  cursor in a      rsi  cursor in b
# rdx  bytes left

    .intel_syntax noprefix
    .globl   my_memcmp
my_memcmp:
.Lnext_word:
    cmp      rdx, 8
    jb       .Lnext_byte
    mov      rax, [rdi]
    mov      rcx, [rsi]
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
    jg       .Lreturn
    neg      eax
    ret
.Lequal:
    xor      eax, eax
.Lreturn:
    ret
