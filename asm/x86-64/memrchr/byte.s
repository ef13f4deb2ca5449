# void *memrchr(const void *s, int c, size_t n): one byte a step, from the end.
#
# rdi  s      sil  c      rdx  index of the byte under test

    .intel_syntax noprefix
    .text
    .globl    fp_memrchr_byte
    .type     fp_memrchr_byte, @function
fp_memrchr_byte:
.Lnext_byte:
    sub       rdx, 1
    jb        .Lnone
    cmp       [rdi + rdx], sil
    jne       .Lnext_byte
    lea       rax, [rdi + rdx]
    ret

.Lnone:
    xor       eax, eax
    ret
    .size     fp_memrchr_byte, . - fp_memrchr_byte

    .section  .note.GNU-stack, "", @progbits
