# errno_t memcpy_s(void *d, rsize_t dmax, const void *s, rsize_t n): bytewise.
#
# It is memmove_s with one more violation: the buffers overlap if d - s or
# s - d is below n, unsigned. That has the same outcome as a NULL source, so it
# is passed on as one.
#
# rdi  d      rsi  dmax      rdx  s      rcx  n

    .intel_syntax noprefix
    .text
    .globl    fp_memcpy_s_plain
    .type     fp_memcpy_s_plain, @function
fp_memcpy_s_plain:
    mov       rax, rdi
    sub       rax, rdx
    cmp       rax, rcx
    jb        .Loverlap
    neg       rax
    cmp       rax, rcx
    jae       .Lmove
.Loverlap:
    xor       edx, edx
.Lmove:
    jmp       fp_memmove_s_plain
    .size     fp_memcpy_s_plain, . - fp_memcpy_s_plain

    .section  .note.GNU-stack, "", @progbits
