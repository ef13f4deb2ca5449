# size_t mismatch(const void *a, const void *b, size_t n): one byte a step.
#
# It returns the index of the first difference, or n if there is none.
#
# esi  a      edx  b      eax  index

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_mismatch_byte
    .type     fp_mismatch_byte, @function
fp_mismatch_byte:
    push      esi
    mov       esi, [esp + 8]
    mov       edx, [esp + 12]
    xor       eax, eax
.Lnext_byte:
    cmp       eax, [esp + 16]
    je        .Lreturn
    movzx     ecx, byte ptr [esi + eax]
    cmp       cl, [edx + eax]
    jne       .Lreturn
    inc       eax
    jmp       .Lnext_byte
.Lreturn:
    pop       esi
    ret
    .size     fp_mismatch_byte, . - fp_mismatch_byte

    .section  .note.GNU-stack, "", @progbits
