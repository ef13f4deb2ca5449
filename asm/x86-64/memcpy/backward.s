# void *memcpy(void *d, const void *s, size_t n): 8 bytes a step, last to first.
#
# It is as right as memcpy/forward, and shorter, since the count doubles as the
# offset. It survives the opposite overlap, d above s. Checked as memmove, each
# of the two fails where the other passes.
#
# rdi  d      rsi  s      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_memcpy_backward
    .type     fp_memcpy_backward, @function
fp_memcpy_backward:
    mov       rax, rdi
.Lnext_word:
    cmp       rdx, 8
    jb        .Lnext_byte
    sub       rdx, 8
    mov       rcx, [rsi + rdx]
    mov       [rdi + rdx], rcx
    jmp       .Lnext_word

.Lnext_byte:
    sub       rdx, 1
    jb        .Lreturn
    movzx     ecx, byte ptr [rsi + rdx]
    mov       [rdi + rdx], cl
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_memcpy_backward, . - fp_memcpy_backward

    .section  .note.GNU-stack, "", @progbits
