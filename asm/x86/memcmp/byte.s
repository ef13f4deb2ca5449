# int memcmp(const void *a, const void *b, size_t n): one byte a step.
#
# Bytes compare as unsigned, so they are zero-extended before the subtraction.
#
# esi  cursor in a      edi  cursor in b      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memcmp_byte
    .type     fp_memcmp_byte, @function
fp_memcmp_byte:
    push      esi
    push      edi
    mov       esi, [esp + 12]
    mov       edi, [esp + 16]
    mov       ecx, [esp + 20]
    xor       eax, eax
.Lnext_byte:
    sub       ecx, 1
    jb        .Lreturn
    movzx     eax, byte ptr [esi]
    movzx     edx, byte ptr [edi]
    inc       esi
    inc       edi
    sub       eax, edx
    jz        .Lnext_byte
.Lreturn:
    pop       edi
    pop       esi
    ret
    .size     fp_memcmp_byte, . - fp_memcmp_byte

    .section  .note.GNU-stack, "", @progbits
