# int memeqzero(const void *s, size_t n)
#
# It returns 1 if all n bytes are zero, else 0.
#
# rdi  s      rsi  bytes left

    .intel_syntax noprefix
    .globl   my_memeqzero
my_memeqzero:
    xor      eax, eax
.Lnext_byte:
    sub      rsi, 1
    jb       .Lall_zero
    cmp      byte ptr [rdi + rsi], 0
    je       .Lnext_byte
    ret
.Lall_zero:
    mov      eax, 1
    ret
