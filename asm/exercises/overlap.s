# void *memmove(void *d, const void *s, size_t n)
#
# It must return d.
#
# rdi  d      rsi  s      rdx  n

    .intel_syntax noprefix
    .globl   my_memmove
my_memmove:
    mov      rax, rdi
    # Copy the n bytes here.
    ret
