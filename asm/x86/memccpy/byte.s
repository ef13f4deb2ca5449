# void *memccpy(void *d, const void *s, int c, size_t n): one byte a step.
#
# It copies up to and including the first c, and returns the address after that
# byte in d, or NULL if the n bytes held none.
#
# eax  cursor in d      esi  cursor in s      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memccpy_byte
    .type     fp_memccpy_byte, @function
fp_memccpy_byte:
    push      esi
    mov       eax, [esp + 8]
    mov       esi, [esp + 12]
    mov       ecx, [esp + 20]
.Lnext_byte:
    sub       ecx, 1
    jb        .Lnone
    movzx     edx, byte ptr [esi]
    mov       [eax], dl
    inc       esi
    inc       eax
    cmp       dl, [esp + 16]
    jne       .Lnext_byte
    pop       esi
    ret

.Lnone:
    xor       eax, eax
    pop       esi
    ret
    .size     fp_memccpy_byte, . - fp_memccpy_byte

    .section  .note.GNU-stack, "", @progbits
