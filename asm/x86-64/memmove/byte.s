# void *memmove(void *d, const void *s, size_t n): one byte a step.
#
# Copying forward goes wrong only when d lies inside the source, where it would
# overwrite bytes not yet read. One unsigned comparison tells: d - s < n. When
# d is below s, the difference wraps to a huge number.
#
# rdi  d      rsi  s      rdx  n      rcx  index

    .intel_syntax noprefix
    .text
    .globl    fp_memmove_byte
    .type     fp_memmove_byte, @function
fp_memmove_byte:
    mov       rax, rdi
    mov       rcx, rdi
    sub       rcx, rsi
    cmp       rcx, rdx
    jb        .Lbackward
    xor       ecx, ecx
.Lforward:
    cmp       rcx, rdx
    je        .Lreturn
    movzx     r8d, byte ptr [rsi + rcx]
    mov       [rdi + rcx], r8b
    inc       rcx
    jmp       .Lforward

.Lbackward:
    movzx     r8d, byte ptr [rsi + rdx - 1]
    mov       [rdi + rdx - 1], r8b
    dec       rdx
    jnz       .Lbackward
.Lreturn:
    ret
    .size     fp_memmove_byte, . - fp_memmove_byte

    .section  .note.GNU-stack, "", @progbits
