# void *memccpy(void *d, const void *s, int c, size_t n): one byte a step.
#
# It copies up to and including the first c, and returns the address after that
# byte in d, or NULL if the n bytes held none.
#
# rax  cursor in d      rsi  cursor in s      dl  c      rcx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_memccpy_byte
    .type     fp_memccpy_byte, @function
fp_memccpy_byte:
    mov       rax, rdi
.Lnext_byte:
    sub       rcx, 1
    jb        .Lnone
    movzx     edi, byte ptr [rsi]
    mov       [rax], dil
    inc       rsi
    inc       rax
    cmp       dil, dl
    jne       .Lnext_byte
    ret

.Lnone:
    xor       eax, eax
    ret
    .size     fp_memccpy_byte, . - fp_memccpy_byte

    .section  .note.GNU-stack, "", @progbits
