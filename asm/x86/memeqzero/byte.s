# int memeqzero(const void *s, size_t n): one byte a step.
#
# It returns 1 if every byte is zero, which holds of no bytes at all.
#
# edx  cursor      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memeqzero_byte
    .type     fp_memeqzero_byte, @function
fp_memeqzero_byte:
    mov       edx, [esp + 4]
    mov       ecx, [esp + 8]
    xor       eax, eax
.Lnext_byte:
    sub       ecx, 1
    jb        .Lall_zero
    inc       edx
    cmp       byte ptr [edx - 1], 0
    je        .Lnext_byte
    ret

.Lall_zero:
    inc       eax
    ret
    .size     fp_memeqzero_byte, . - fp_memeqzero_byte

    .section  .note.GNU-stack, "", @progbits
