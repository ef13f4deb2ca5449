# void *memcpy(void *d, const void *s, size_t n): one byte a step.
#
# rax  d      rsi  s      rdx  n      rcx  index

    .intel_syntax noprefix
    .text
    .globl    fp_memcpy_byte
    .type     fp_memcpy_byte, @function
fp_memcpy_byte:
    mov       rax, rdi
    xor       ecx, ecx
.Lnext_byte:
    cmp       rcx, rdx
    je        .Lreturn
    movzx     edi, byte ptr [rsi + rcx]
    mov       [rax + rcx], dil
    inc       rcx
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_memcpy_byte, . - fp_memcpy_byte

    .section  .note.GNU-stack, "", @progbits
