# char *strpbrk(const char *s, const char *set): one pair of bytes a step.
#
# Each byte of s is sought in the set. Neither terminator counts as a member.
#
# rax  cursor in s      rsi  set      rdx  cursor in the set

    .intel_syntax noprefix
    .text
    .globl    fp_strpbrk_byte
    .type     fp_strpbrk_byte, @function
fp_strpbrk_byte:
    lea       rax, [rdi - 1]
.Lnext_byte:
    inc       rax
    movzx     ecx, byte ptr [rax]
    test      ecx, ecx
    jz        .Lnone
    mov       rdx, rsi
.Lnext_member:
    movzx     edi, byte ptr [rdx]
    test      edi, edi
    jz        .Lnext_byte
    inc       rdx
    cmp       edi, ecx
    jne       .Lnext_member
    ret

.Lnone:
    xor       eax, eax
    ret
    .size     fp_strpbrk_byte, . - fp_strpbrk_byte

    .section  .note.GNU-stack, "", @progbits
