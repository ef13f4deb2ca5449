# void *memcpy(void *d, const void *s, size_t n): one byte a step.
#
# eax  d      esi  s      ecx  index

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memcpy_byte
    .type     fp_memcpy_byte, @function
fp_memcpy_byte:
    push      esi
    mov       eax, [esp + 8]
    mov       esi, [esp + 12]
    xor       ecx, ecx
.Lnext_byte:
    cmp       ecx, [esp + 16]
    je        .Lreturn
    movzx     edx, byte ptr [esi + ecx]
    mov       [eax + ecx], dl
    inc       ecx
    jmp       .Lnext_byte
.Lreturn:
    pop       esi
    ret
    .size     fp_memcpy_byte, . - fp_memcpy_byte

    .section  .note.GNU-stack, "", @progbits
