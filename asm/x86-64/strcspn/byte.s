# size_t strcspn(const char *s, const char *set): one pair of bytes a step.
#
# Each byte of s is sought in the set. The match is tested before the set's
# end, so the terminator of s matches that of the set, and ends the span.
#
# rdi  s      rsi  set      rax  index in s      rdx  cursor in the set

    .intel_syntax noprefix
    .text
    .globl    fp_strcspn_byte
    .type     fp_strcspn_byte, @function
fp_strcspn_byte:
    mov       rax, -1
.Lnext_byte:
    inc       rax
    movzx     ecx, byte ptr [rdi + rax]
    mov       rdx, rsi
.Lnext_member:
    movzx     r8d, byte ptr [rdx]
    cmp       r8d, ecx
    je        .Lreturn
    inc       rdx
    test      r8d, r8d
    jnz       .Lnext_member
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_strcspn_byte, . - fp_strcspn_byte

    .section  .note.GNU-stack, "", @progbits
