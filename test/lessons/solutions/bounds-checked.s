    .intel_syntax noprefix
    .globl   my_memcpy_s
my_memcpy_s:
    test     rdi, rdi
    jz       .Lrefuse
    test     rsi, rsi
    js       .Lrefuse  # above RSIZE_MAX
    test     rdx, rdx
    jz       .Lwipe
    cmp      rcx, rsi
    ja       .Lwipe
    mov      rax, rdi
    sub      rax, rdx
    cmp      rax, rcx
    jb       .Lwipe
    neg      rax
    cmp      rax, rcx
    jb       .Lwipe
    mov      rsi, rdx
    rep      movsb
    xor      eax, eax
    ret

.Lwipe:
    mov      rcx, rsi
    xor      eax, eax
    rep      stosb
.Lrefuse:
    mov      eax, 22  # EINVAL
    ret
