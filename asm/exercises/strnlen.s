# size_t strnlen(const char *s, size_t n)
#
# rdi  s      rsi  s + n      rax  cursor

    .intel_syntax noprefix
    .globl   my_strnlen
my_strnlen:
    mov      rax, rdi
    add      rsi, rdi
.Lnext_byte:
    cmp      byte ptr [rax], 0
    je       .Lreturn
    cmp      rax, rsi
    jae      .Lreturn
    inc      rax
    jmp      .Lnext_byte
.Lreturn:
    sub      rax, rdi
    ret
