    .intel_syntax noprefix
    .globl   my_mempcpy
my_mempcpy:
    push     rbx
    mov      rbx, rdx
    call     memcpy
    add      rax, rbx
    pop      rbx
    ret
