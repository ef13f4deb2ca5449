# errno_t memcpy_s(void *d, rsize_t dmax, const void *s, rsize_t n): with SSE2.
#
# It is memmove_s/sse2 with one more violation: the buffers overlap if their
# distance is below n. That has the same outcome as a NULL source, so it is
# passed on as one, without a branch.
#
# rdi  d      rsi  dmax      rdx  s      rcx  n      rax  distance

    .intel_syntax noprefix
    .text
    .globl    fp_memcpy_s_sse2
    .type     fp_memcpy_s_sse2, @function
fp_memcpy_s_sse2:
    mov       rax, rdi
    sub       rax, rdx
    mov       r8, rdx
    sub       r8, rdi
    cmovae    rax, r8                   # s is the higher
    xor       r8d, r8d
    cmp       rax, rcx
    cmovb     rdx, r8
    jmp       fp_memmove_s_sse2
    .size     fp_memcpy_s_sse2, . - fp_memcpy_s_sse2

    .section  .note.GNU-stack, "", @progbits
