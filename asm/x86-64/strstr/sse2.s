# char *strstr(const char *h, const char *needle): 16 places a step with SSE2.
#
# A place is worth trying only if it holds the needle's first two bytes. Their
# masks are lined up with a shift, which carries one bit into the next block.
# The rest is compared a byte at a time, so the worst case is strstr/byte's.
#
# A stop is the second byte of such a pair, or h's terminator, where the same
# comparison ends the search. Every vector load is 16-aligned, so none crosses
# a page; a mask hides the first block's bytes before h.
#
# rdi  current block      edx  one bit for each stop      r8d  lanes that count
# r9d  lanes that follow the first byte      rax  place      rcx  index
# xmm0, xmm1  the first and the second byte, in every lane      xmm2  zero

    .intel_syntax noprefix
    .text
    .globl    fp_strstr_sse2
    .type     fp_strstr_sse2, @function
fp_strstr_sse2:
    movzx     eax, byte ptr [rsi]
    test      eax, eax
    jz        .Lempty_needle
    movzx     edx, byte ptr [rsi + 1]
    test      edx, edx
    jz        .Lone_byte_needle
    imul      eax, eax, 0x01010101
    movd      xmm0, eax
    pshufd    xmm0, xmm0, 0
    imul      edx, edx, 0x01010101
    movd      xmm1, edx
    pshufd    xmm1, xmm1, 0
    pxor      xmm2, xmm2
    mov       ecx, edi
    and       ecx, 15
    mov       r8d, -1
    shl       r8d, cl
    xor       r9d, r9d
    and       rdi, -16
    sub       rdi, 16
.Lnext_block:
    add       rdi, 16
    movdqa    xmm3, [rdi]
    movdqa    xmm4, xmm3
    movdqa    xmm5, xmm3
    pcmpeqb   xmm3, xmm0
    pcmpeqb   xmm4, xmm1
    pcmpeqb   xmm5, xmm2
    pmovmskb  eax, xmm3
    pmovmskb  edx, xmm4
    pmovmskb  ecx, xmm5
    and       eax, r8d
    and       ecx, r8d
    mov       r8d, -1
    shr       r9d, 16                   # the bit from the block before
    lea       r9d, [r9 + rax * 2]
    and       edx, r9d
    or        edx, ecx
    jz        .Lnext_block

.Lnext_stop:
    bsf       eax, edx
    lea       rax, [rdi + rax - 1]
    xor       ecx, ecx
.Lnext_byte:
    inc       rcx
    movzx     r10d, byte ptr [rsi + rcx]
    test      r10d, r10d
    jz        .Lreturn                  # all of the needle has matched
    movzx     r11d, byte ptr [rax + rcx]
    cmp       r11d, r10d
    je        .Lnext_byte
    test      r11d, r11d
    jz        .Lnone
    lea       eax, [rdx - 1]
    and       edx, eax                  # clear the lowest bit
    jnz       .Lnext_stop
    jmp       .Lnext_block

.Lnone:
    xor       eax, eax
.Lreturn:
    ret

.Lempty_needle:
    mov       rax, rdi
    ret

.Lone_byte_needle:
    mov       esi, eax
    jmp       fp_strchr_sse2
    .size     fp_strstr_sse2, . - fp_strstr_sse2

    .section  .note.GNU-stack, "", @progbits
