# int bcmp(const void *a, const void *b, size_t n): with no branch on the data.
#
# Stopping at the first difference would tell an attacker, by the time taken,
# how much of a guessed secret is right. So every byte is compared, and the
# differences are merged. Only n decides the branches and the addresses.
#
# rdi  a      rsi  b      rdx  bytes left      eax  each bit that has differed

    .intel_syntax noprefix
    .text
    .globl    fp_bcmp_constant_time
    .type     fp_bcmp_constant_time, @function
fp_bcmp_constant_time:
    xor       eax, eax
    test      rdx, rdx
    jz        .Lreturn
.Lnext_byte:
    movzx     ecx, byte ptr [rdi + rdx - 1]
    xor       cl, [rsi + rdx - 1]
    or        eax, ecx
    dec       rdx
    jnz       .Lnext_byte
    neg       eax                       # sets the carry unless it is zero
    sbb       eax, eax                  # 0 or -1 hides which bits differed
.Lreturn:
    ret
    .size     fp_bcmp_constant_time, . - fp_bcmp_constant_time

    .section  .note.GNU-stack, "", @progbits
