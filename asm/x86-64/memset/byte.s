# void *memset(void *d, int c, size_t n): one byte a step.
#
# rdi  cursor      sil  c      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_memset_byte
    .type     fp_memset_byte, @function
fp_memset_byte:
    mov       rax, rdi
.Lnext_byte:
    sub       rdx, 1
    jb        .Lreturn
    mov       [rdi], sil
    inc       rdi
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_memset_byte, . - fp_memset_byte

    .section  .note.GNU-stack, "", @progbits
