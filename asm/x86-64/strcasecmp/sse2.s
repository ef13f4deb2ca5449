# int strcasecmp(const char *a, const char *b): 16 bytes a step with SSE2.
#
# SSE2 compares only signed bytes. Adding 63 moves A to Z to the bottom of that
# range, -128 to -103, so one comparison finds the capitals, which gain 0x20.
#
# The rest follows strncmp/sse2: unaligned blocks run only while both fit in
# their pages, and single bytes step over each boundary and give the result.
#
# rdi  cursor in a      rsi  cursor in b      r8d  room before the nearer page
# xmm3  63      xmm4  -103      xmm5  0x20      xmm6  zero, all in every byte

    .intel_syntax noprefix
    .text
    .globl    fp_strcasecmp_sse2
    .type     fp_strcasecmp_sse2, @function
fp_strcasecmp_sse2:
    mov       eax, 0x3f3f3f3f
    movd      xmm3, eax
    pshufd    xmm3, xmm3, 0
    mov       eax, 0x99999999
    movd      xmm4, eax
    pshufd    xmm4, xmm4, 0
    mov       eax, 0x20202020
    movd      xmm5, eax
    pshufd    xmm5, xmm5, 0
    pxor      xmm6, xmm6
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
    movdqa    xmm2, xmm0
    paddb     xmm2, xmm3
    pcmpgtb   xmm2, xmm4                # 0xff unless a capital
    pandn     xmm2, xmm5
    por       xmm0, xmm2
    movdqu    xmm1, [rsi]
    movdqa    xmm2, xmm1
    paddb     xmm2, xmm3
    pcmpgtb   xmm2, xmm4
    pandn     xmm2, xmm5
    por       xmm1, xmm2
    pcmpeqb   xmm1, xmm0
    pminub    xmm1, xmm0                # zero at a difference or the end
    pcmpeqb   xmm1, xmm6
    pmovmskb  ecx, xmm1
    test      ecx, ecx
    jnz       .Lstop
    add       rdi, 16
    add       rsi, 16
    jmp       .Lnext_block

.Lstop:
    bsf       ecx, ecx
    add       rdi, rcx
    add       rsi, rcx
.Lone_byte:
    movzx     eax, byte ptr [rdi]
    lea       edx, [rax - 'A']
    cmp       edx, 26
    lea       edx, [rax + 0x20]         # keeps the flags
    cmovb     eax, edx
    movzx     ecx, byte ptr [rsi]
    lea       edx, [rcx - 'A']
    cmp       edx, 26
    lea       edx, [rcx + 0x20]
    cmovb     ecx, edx
    sub       eax, ecx
    jnz       .Lreturn
    inc       rdi
    inc       rsi
    test      ecx, ecx
    jnz       .Lmeasure_room
.Lreturn:
    ret
    .size     fp_strcasecmp_sse2, . - fp_strcasecmp_sse2

    .section  .note.GNU-stack, "", @progbits
