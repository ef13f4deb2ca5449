# size_t strspn(const char *s, const char *set): one pair of bytes a step.
#
# Each byte of s is sought in the set. The set's end is tested before the match,
# so the terminator of s is never a member, and needs no test of its own.
#
# rdi  s      rsi  set      rax  index in s      rdx  cursor in the set

    .intel_syntax noprefix
    .text
    .globl    fp_strspn_byte
    .type     fp_strspn_byte, @function
fp_strspn_byte:
    mov       rax, -1
.Lnext_byte:
    inc       rax
    movzx     ecx, byte ptr [rdi + rax]
    mov       rdx, rsi
.Lnext_member:
    movzx     r8d, byte ptr [rdx]
    test      r8d, r8d
    jz        .Lreturn
    inc       rdx
    cmp       r8d, ecx
    jne       .Lnext_member
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_strspn_byte, . - fp_strspn_byte

    .section  .note.GNU-stack, "", @progbits
