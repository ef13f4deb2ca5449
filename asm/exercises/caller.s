# void *mempcpy(void *d, const void *s, size_t n)
#
# It copies like memcpy, but returns d + n.
#
# rdi  d      rsi  s      rdx  n

    .intel_syntax noprefix
    .globl   my_mempcpy
my_mempcpy:
    sub      rsp, 8
    call     memcpy  # returns d
    add      rax, rdx
    add      rsp, 8
    ret
