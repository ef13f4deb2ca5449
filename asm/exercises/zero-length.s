# void *memchr(const void *s, int c, size_t n)
#
# rax  cursor      sil  c      rdx  bytes left

    .intel_syntax noprefix
    .globl   my_memchr
my_memchr:
    mov      rax, rdi
.Lnext_byte:
    cmp      [rax], sil
    je       .Lreturn
    inc      rax
    dec      rdx
    jnz      .Lnext_byte
.Lnone:
    xor      eax, eax
.Lreturn:
    ret
