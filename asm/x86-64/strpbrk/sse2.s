# char *strpbrk(const char *s, const char *set): 16 bytes of s a step with SSE2.
#
# Each block is compared with every byte of the set in turn, the terminator
# too, which stops the search at the end of s. A last look tells which kind of
# stop it was. Every load is 16-aligned, so none crosses a page; a mask hides
# the first block's bytes before s.
#
# rax  current block      rdi  cursor in the set      r8d  lanes that count
# xmm1  0xff in each lane that has matched

    .intel_syntax noprefix
    .text
    .globl    fp_strpbrk_sse2
    .type     fp_strpbrk_sse2, @function
fp_strpbrk_sse2:
    mov       ecx, edi
    and       ecx, 15
    mov       r8d, -1
    shl       r8d, cl
    lea       rax, [rdi - 16]
    and       rax, -16
.Lnext_block:
    add       rax, 16
    movdqa    xmm0, [rax]
    pxor      xmm1, xmm1
    mov       rdi, rsi
.Lnext_member:
    movzx     ecx, byte ptr [rdi]
    inc       rdi
    imul      edx, ecx, 0x01010101
    movd      xmm2, edx
    pshufd    xmm2, xmm2, 0             # the member in every byte
    pcmpeqb   xmm2, xmm0
    por       xmm1, xmm2
    test      ecx, ecx
    jnz       .Lnext_member
    pmovmskb  edx, xmm1
    and       edx, r8d
    mov       r8d, -1                   # keeps the flags
    jz        .Lnext_block

    bsf       edx, edx
    add       rax, rdx
    xor       edx, edx
    cmp       byte ptr [rax], 0
    cmove     rax, rdx                  # it was the terminator
    ret
    .size     fp_strpbrk_sse2, . - fp_strpbrk_sse2

    .section  .note.GNU-stack, "", @progbits
