# void *memchr(const void *s, int c, size_t n): one byte a step.
#
# n may exceed the object when there is a match, so s + n can wrap round the
# address space. Counting n down avoids ever forming that sum.
#
# eax  cursor      dl  c      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memchr_byte
    .type     fp_memchr_byte, @function
fp_memchr_byte:
    mov       eax, [esp + 4]
    mov       edx, [esp + 8]
    mov       ecx, [esp + 12]
    test      ecx, ecx
    jz        .Lnone
.Lnext_byte:
    cmp       [eax], dl
    je        .Lreturn
    inc       eax
    dec       ecx
    jnz       .Lnext_byte
.Lnone:
    xor       eax, eax
.Lreturn:
    ret
    .size     fp_memchr_byte, . - fp_memchr_byte

    .section  .note.GNU-stack, "", @progbits
