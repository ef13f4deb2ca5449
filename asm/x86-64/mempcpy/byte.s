# void *mempcpy(void *d, const void *s, size_t n): one byte a step.
#
# It returns d + n, where the next copy of a chain would start.
#
# rax  cursor in d      rsi  cursor in s      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_mempcpy_byte
    .type     fp_mempcpy_byte, @function
fp_mempcpy_byte:
    mov       rax, rdi
.Lnext_byte:
    sub       rdx, 1
    jb        .Lreturn
    movzx     ecx, byte ptr [rsi]
    mov       [rax], cl
    inc       rsi
    inc       rax
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_mempcpy_byte, . - fp_mempcpy_byte

    .section  .note.GNU-stack, "", @progbits
