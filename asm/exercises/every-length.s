# size_t strlen(const char *s)
#
# rdi  cursor in s      al  bytes counted

    .intel_syntax noprefix
    .globl   my_strlen
my_strlen:
    xor      eax, eax
.Lnext_byte:
    cmp      byte ptr [rdi], 0
    je       .Lreturn
    inc      rdi
    inc      al
    jmp      .Lnext_byte
.Lreturn:
    ret
