# char *stpecpy(char *d, const char *s, char *end): memccpy/sse2 up to a zero.
#
# memccpy returns the address after the terminator, or NULL if there was no
# room for it. Then end[-1] becomes the terminator and the result is end.

    .intel_syntax noprefix
    .text
    .globl    fp_stpecpy_sse2
    .type     fp_stpecpy_sse2, @function
fp_stpecpy_sse2:
    mov       rcx, rdx
    sub       rcx, rdi
    jz        .Lfull
    push      rdx                       # also aligns the stack for the call
    xor       edx, edx
    call      fp_memccpy_sse2
    pop       rdx
    test      rax, rax
    jz        .Ltruncated
    dec       rax
    ret

.Ltruncated:
    mov       byte ptr [rdx - 1], 0
.Lfull:
    mov       rax, rdx
    ret
    .size     fp_stpecpy_sse2, . - fp_stpecpy_sse2

    .section  .note.GNU-stack, "", @progbits
