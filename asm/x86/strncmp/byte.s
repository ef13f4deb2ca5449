# int strncmp(const char *a, const char *b, size_t n): one byte a step.
#
# Unlike memcmp, it stops at a terminator: what follows is never compared.
#
# esi  a      edi  b      edx  index

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strncmp_byte
    .type     fp_strncmp_byte, @function
fp_strncmp_byte:
    push      esi
    push      edi
    mov       esi, [esp + 12]
    mov       edi, [esp + 16]
    xor       eax, eax
    xor       edx, edx
.Lnext_byte:
    cmp       edx, [esp + 20]
    je        .Lreturn
    movzx     eax, byte ptr [esi + edx]
    movzx     ecx, byte ptr [edi + edx]
    inc       edx
    sub       eax, ecx
    jnz       .Lreturn
    test      ecx, ecx
    jnz       .Lnext_byte
.Lreturn:
    pop       edi
    pop       esi
    ret
    .size     fp_strncmp_byte, . - fp_strncmp_byte

    .section  .note.GNU-stack, "", @progbits
