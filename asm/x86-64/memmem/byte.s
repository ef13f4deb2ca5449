# void *memmem(void *h, size_t hn, const void *needle, size_t n): byte by byte.
#
# The needle is tried at each of the hn - n + 1 places where it fits. Zero is a
# byte like any other, and an empty needle matches at the first place.
#
# rax  place in h      rsi  later places      rdx  needle      rcx  n
# r8  index in the needle

    .intel_syntax noprefix
    .text
    .globl    fp_memmem_byte
    .type     fp_memmem_byte, @function
fp_memmem_byte:
    mov       rax, rdi
    sub       rsi, rcx
    jb        .Lnone
.Lnext_place:
    xor       r8d, r8d
.Lnext_byte:
    cmp       r8, rcx
    je        .Lreturn
    movzx     edi, byte ptr [rax + r8]
    cmp       dil, [rdx + r8]
    lea       r8, [r8 + 1]              # keeps the flags
    je        .Lnext_byte
    inc       rax
    sub       rsi, 1
    jae       .Lnext_place
.Lnone:
    xor       eax, eax
.Lreturn:
    ret
    .size     fp_memmem_byte, . - fp_memmem_byte

    .section  .note.GNU-stack, "", @progbits
