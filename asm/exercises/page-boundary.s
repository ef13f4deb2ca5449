# size_t strlen(const char *s)
#
# rdi  s      rax  current block
# edx  one bit for each zero byte

    .intel_syntax noprefix
    .globl   my_strlen
my_strlen:
    pxor     xmm0, xmm0
    mov      rax, rdi
.Lnext_block:
    movdqu   xmm1, [rax]
    pcmpeqb  xmm1, xmm0
    pmovmskb edx, xmm1
    add      rax, 16
    test     edx, edx
    jz       .Lnext_block
    bsf      edx, edx
    lea      rax, [rax + rdx - 16]
    sub      rax, rdi
    ret
