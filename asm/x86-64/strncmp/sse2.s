# int strncmp(const char *a, const char *b, size_t n): 16 bytes a step, SSE2.
#
# Two strings cannot both be aligned. So unaligned blocks run only while both
# fit in their pages, and single bytes step over each boundary.
#
# Equality gives 0xff or 0 in each lane. Its minimum with a's byte is zero at a
# difference and at a terminator alike, so one test finds either stop.
#
# rdi  cursor in a      rsi  cursor in b      rdx  bytes left      xmm2  zero
# r8d  room before the nearer boundary

    .intel_syntax noprefix
    .text
    .globl    fp_strncmp_sse2
    .type     fp_strncmp_sse2, @function
fp_strncmp_sse2:
    test      rdx, rdx
    jz        .Lequal
    pxor      xmm2, xmm2
.Lmeasure_room:
    mov       eax, edi
    mov       ecx, esi
    and       eax, 4095
    and       ecx, 4095
    cmp       eax, ecx
    cmovb     eax, ecx
    mov       r8d, 4096
    sub       r8d, eax
.Lnext_block:
    sub       r8d, 16
    jb        .Lone_byte
    movdqu    xmm0, [rdi]
    movdqu    xmm1, [rsi]
    pcmpeqb   xmm1, xmm0
    pminub    xmm1, xmm0
    pcmpeqb   xmm1, xmm2
    pmovmskb  ecx, xmm1
    test      ecx, ecx
    jnz       .Lstop
    add       rdi, 16
    add       rsi, 16
    sub       rdx, 16
    ja        .Lnext_block
.Lequal:
    xor       eax, eax
    ret

.Lstop:
    bsf       ecx, ecx
    cmp       rcx, rdx
    jae       .Lequal                   # beyond the limit
    add       rdi, rcx
    add       rsi, rcx
.Lone_byte:
    movzx     eax, byte ptr [rdi]
    movzx     ecx, byte ptr [rsi]
    sub       eax, ecx
    jnz       .Lreturn
    test      ecx, ecx
    jz        .Lreturn
    inc       rdi
    inc       rsi
    dec       rdx
    jnz       .Lmeasure_room
.Lreturn:
    ret
    .size     fp_strncmp_sse2, . - fp_strncmp_sse2

    .section  .note.GNU-stack, "", @progbits
