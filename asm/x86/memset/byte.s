# void *memset(void *d, int c, size_t n): one byte a step, from the end.
#
# Going backward lets the count double as the index, so three registers do.
#
# eax  d      dl  c      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memset_byte
    .type     fp_memset_byte, @function
fp_memset_byte:
    mov       eax, [esp + 4]
    mov       edx, [esp + 8]
    mov       ecx, [esp + 12]
.Lnext_byte:
    sub       ecx, 1
    jb        .Lreturn
    mov       [eax + ecx], dl
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_memset_byte, . - fp_memset_byte

    .section  .note.GNU-stack, "", @progbits
