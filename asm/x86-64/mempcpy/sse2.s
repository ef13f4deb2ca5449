# void *mempcpy(void *d, const void *s, size_t n): memmove/sse2, plus n.

    .intel_syntax noprefix
    .text
    .globl    fp_mempcpy_sse2
    .type     fp_mempcpy_sse2, @function
fp_mempcpy_sse2:
    push      rdx                       # also aligns the stack for the call
    call      fp_memmove_sse2
    pop       rdx
    add       rax, rdx
    ret
    .size     fp_mempcpy_sse2, . - fp_mempcpy_sse2

    .section  .note.GNU-stack, "", @progbits
