# size_t mismatch(const void *a, const void *b, size_t n): unrolled, no tail.
#
# Finding: read-fault
#
# The loop compares four bytes for each test of n, so it reads up to three too
# many. Clamping the result hides that from any test of results alone. An
# unrolled loop needs a second loop for the remainder.
#
# rdi  a      rsi  b      rdx  n      rax  index

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_mismatch_unrolled
    .type     fp_pitfall_mismatch_unrolled, @function
fp_pitfall_mismatch_unrolled:
    xor       eax, eax
.Lnext_four:
    cmp       rax, rdx                  # wrong: one byte left is not four
    jae       .Lclamp
    movzx     ecx, byte ptr [rdi + rax]
    cmp       cl, [rsi + rax]
    jne       .Lclamp
    inc       rax
    movzx     ecx, byte ptr [rdi + rax]
    cmp       cl, [rsi + rax]
    jne       .Lclamp
    inc       rax
    movzx     ecx, byte ptr [rdi + rax]
    cmp       cl, [rsi + rax]
    jne       .Lclamp
    inc       rax
    movzx     ecx, byte ptr [rdi + rax]
    cmp       cl, [rsi + rax]
    jne       .Lclamp
    inc       rax
    jmp       .Lnext_four

.Lclamp:
    cmp       rax, rdx
    cmova     rax, rdx
    ret
    .size     fp_pitfall_mismatch_unrolled, . - fp_pitfall_mismatch_unrolled

    .section  .note.GNU-stack, "", @progbits
