# char *strpbrk(const char *s, const char *set): one pair of bytes a step.
#
# Each byte of s is sought in the set. Neither terminator counts as a member.
#
# eax  cursor in s      cl  its byte      edx  cursor in the set

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strpbrk_byte
    .type     fp_strpbrk_byte, @function
fp_strpbrk_byte:
    mov       eax, [esp + 4]
    dec       eax
.Lnext_byte:
    inc       eax
    movzx     ecx, byte ptr [eax]
    test      ecx, ecx
    jz        .Lnone
    mov       edx, [esp + 8]
.Lnext_member:
    cmp       byte ptr [edx], 0
    je        .Lnext_byte
    inc       edx
    cmp       [edx - 1], cl
    jne       .Lnext_member
    ret

.Lnone:
    xor       eax, eax
    ret
    .size     fp_strpbrk_byte, . - fp_strpbrk_byte

    .section  .note.GNU-stack, "", @progbits
