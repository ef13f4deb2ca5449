# int memeqzero(const void *s, size_t n): one byte a step.
#
# It returns 1 if every byte is zero, which holds of no bytes at all.
#
# rdi  cursor      rsi  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_memeqzero_byte
    .type     fp_memeqzero_byte, @function
fp_memeqzero_byte:
    xor       eax, eax
.Lnext_byte:
    sub       rsi, 1
    jb        .Lall_zero
    inc       rdi
    cmp       byte ptr [rdi - 1], 0
    je        .Lnext_byte
    ret

.Lall_zero:
    inc       eax
    ret
    .size     fp_memeqzero_byte, . - fp_memeqzero_byte

    .section  .note.GNU-stack, "", @progbits
