# int memcmp(const void *a, const void *b, size_t n): 4 bytes a step.
#
# All n bytes are readable, so words need no alignment. Comparing two words as
# numbers would let the last byte decide, since x86 is little-endian. Instead,
# the lowest set bit of their xor locates the first byte that differs.
#
# esi  cursor in a      edi  cursor in b      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memcmp_bithack
    .type     fp_memcmp_bithack, @function
fp_memcmp_bithack:
    push      esi
    push      edi
    mov       esi, [esp + 12]
    mov       edi, [esp + 16]
    mov       ecx, [esp + 20]
.Lnext_word:
    cmp       ecx, 4
    jb        .Ltail
    mov       eax, [esi]
    xor       eax, [edi]
    jnz       .Lwords_differ
    add       esi, 4
    add       edi, 4
    sub       ecx, 4
    jmp       .Lnext_word

.Lwords_differ:
    bsf       ecx, eax
    shr       ecx, 3                    # from bit to byte
    movzx     eax, byte ptr [esi + ecx]
    movzx     edx, byte ptr [edi + ecx]
    sub       eax, edx
    jmp       .Lreturn

.Ltail:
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
    .size     fp_memcmp_bithack, . - fp_memcmp_bithack

    .section  .note.GNU-stack, "", @progbits
