# size_t mismatch(const void *a, const void *b, size_t n): one byte a step.
#
# It returns the index of the first difference, or n if there is none.
#
# rdi  a      rsi  b      rdx  n      rax  index

    .intel_syntax noprefix
    .text
    .globl    fp_mismatch_byte
    .type     fp_mismatch_byte, @function
fp_mismatch_byte:
    xor       eax, eax
.Lnext_byte:
    cmp       rax, rdx
    je        .Lreturn
    movzx     ecx, byte ptr [rdi + rax]
    cmp       cl, [rsi + rax]
    jne       .Lreturn
    inc       rax
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_mismatch_byte, . - fp_mismatch_byte

    .section  .note.GNU-stack, "", @progbits
