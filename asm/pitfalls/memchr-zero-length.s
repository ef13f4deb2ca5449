# void *memchr(const void *s, int c, size_t n): loads first, asks later.
#
# Finding: read-fault
#
# The first byte is loaded before n is tested. With n = 0 the byte is ignored,
# but s may then point just past an object, at a page that is not mapped.
# memchr/byte tests n first.
#
# rax  cursor      sil  c      rdx  bytes left      cl  current byte

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_memchr_zero_length
    .type     fp_pitfall_memchr_zero_length, @function
fp_pitfall_memchr_zero_length:
    mov       rax, rdi
    movzx     ecx, byte ptr [rax]       # wrong: n may be 0
    test      rdx, rdx
    jz        .Lnone
.Ltest_byte:
    cmp       cl, sil
    je        .Lreturn
    dec       rdx
    jz        .Lnone
    inc       rax
    movzx     ecx, byte ptr [rax]
    jmp       .Ltest_byte
.Lnone:
    xor       eax, eax
.Lreturn:
    ret
    .size     fp_pitfall_memchr_zero_length, . - fp_pitfall_memchr_zero_length

    .section  .note.GNU-stack, "", @progbits
