# void *memchr(const void *s, int c, size_t n): one byte a step.
#
# n may exceed the object when there is a match, so s + n can wrap round the
# address space. Counting n down avoids ever forming that sum.
#
# rax  cursor      sil  c      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_memchr_byte
    .type     fp_memchr_byte, @function
fp_memchr_byte:
    mov       rax, rdi
    test      rdx, rdx
    jz        .Lnone
.Lnext_byte:
    cmp       [rax], sil
    je        .Lreturn
    inc       rax
    dec       rdx
    jnz       .Lnext_byte
.Lnone:
    xor       eax, eax
.Lreturn:
    ret
    .size     fp_memchr_byte, . - fp_memchr_byte

    .section  .note.GNU-stack, "", @progbits
