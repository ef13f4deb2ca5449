# void *mempcpy(void *d, const void *s, size_t n): one byte a step.
#
# It returns d + n, where the next copy of a chain would start.
#
# eax  cursor in d      esi  cursor in s      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_mempcpy_byte
    .type     fp_mempcpy_byte, @function
fp_mempcpy_byte:
    push      esi
    mov       eax, [esp + 8]
    mov       esi, [esp + 12]
    mov       ecx, [esp + 16]
.Lnext_byte:
    sub       ecx, 1
    jb        .Lreturn
    movzx     edx, byte ptr [esi]
    mov       [eax], dl
    inc       esi
    inc       eax
    jmp       .Lnext_byte
.Lreturn:
    pop       esi
    ret
    .size     fp_mempcpy_byte, . - fp_mempcpy_byte

    .section  .note.GNU-stack, "", @progbits
