# int bcmp(const void *a, const void *b, size_t n): one byte a step.
#
# Only zero or not counts, so the order of the bytes does not matter. It goes
# backward, and n serves as the index.
#
# rdi  a      rsi  b      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_bcmp_byte
    .type     fp_bcmp_byte, @function
fp_bcmp_byte:
    xor       eax, eax
.Lnext_byte:
    sub       rdx, 1
    jb        .Lreturn
    movzx     eax, byte ptr [rdi + rdx]
    xor       al, [rsi + rdx]
    jz        .Lnext_byte
.Lreturn:
    ret
    .size     fp_bcmp_byte, . - fp_bcmp_byte

    .section  .note.GNU-stack, "", @progbits
