# void *memrchr(const void *s, int c, size_t n): one byte a step, from the end.
#
# eax  s      dl  c      ecx  index of the byte under test

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memrchr_byte
    .type     fp_memrchr_byte, @function
fp_memrchr_byte:
    mov       eax, [esp + 4]
    mov       edx, [esp + 8]
    mov       ecx, [esp + 12]
.Lnext_byte:
    sub       ecx, 1
    jb        .Lnone
    cmp       [eax + ecx], dl
    jne       .Lnext_byte
    add       eax, ecx
    ret

.Lnone:
    xor       eax, eax
    ret
    .size     fp_memrchr_byte, . - fp_memrchr_byte

    .section  .note.GNU-stack, "", @progbits
