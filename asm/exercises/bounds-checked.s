# errno_t memcpy_s(void *d, rsize_t dmax,
#                  const void *s, rsize_t n)
#
# rdi  d    rsi  dmax    rdx  s    rcx  n

    .intel_syntax noprefix
    .globl   my_memcpy_s
my_memcpy_s:
    test     rdi, rdi
    jz       .Lrefuse
    test     rsi, rsi
    js       .Lrefuse  # above RSIZE_MAX
    test     rdx, rdx
    jz       .Lrefuse
    cmp      rcx, rsi
    ja       .Lrefuse
    mov      rsi, rdx
    rep      movsb
    xor      eax, eax
    ret

.Lrefuse:
    mov      eax, 22  # EINVAL
    ret
