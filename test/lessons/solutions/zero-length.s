    .intel_syntax noprefix
    .globl   my_memchr
my_memchr:
    mov      rax, rdi
    test     rdx, rdx
    jz       .Lnone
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
