# void *memcpy(void *d, const void *s, size_t n): 8 bytes a step, first to last.
#
# memcpy's buffers may not overlap, so either direction is right. This one also
# happens to survive an overlap with d below s, and callers come to rely on
# that by accident. memcpy/backward breaks them.
#
# rdi  cursor in d      rsi  cursor in s      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_memcpy_forward
    .type     fp_memcpy_forward, @function
fp_memcpy_forward:
    mov       rax, rdi
.Lnext_word:
    cmp       rdx, 8
    jb        .Lnext_byte
    mov       rcx, [rsi]
    mov       [rdi], rcx
    add       rsi, 8
    add       rdi, 8
    sub       rdx, 8
    jmp       .Lnext_word

.Lnext_byte:
    sub       rdx, 1
    jb        .Lreturn
    movzx     ecx, byte ptr [rsi]
    mov       [rdi], cl
    inc       rsi
    inc       rdi
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_memcpy_forward, . - fp_memcpy_forward

    .section  .note.GNU-stack, "", @progbits
