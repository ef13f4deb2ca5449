# size_t wcsnlen(const wchar_t *s, size_t n): four units a step with SSE2.
#
# Loads are aligned as in wcslen/sse2, and a block is loaded only if its first
# unit is below n. Everything counts in units, because 4n can overflow. A block
# can see beyond n, so the result is clamped.
#
# rdi  s      rsi  n      edx  one bit for each zero unit
# rax  index of the unit in bit 0      rcx  index of the next block's first unit

    .intel_syntax noprefix
    .text
    .globl    fp_wcsnlen_sse2
    .type     fp_wcsnlen_sse2, @function
fp_wcsnlen_sse2:
    xor       eax, eax
    test      rsi, rsi
    jz        .Lclamp
    mov       rdx, rdi
    and       rdx, -16
    pxor      xmm0, xmm0
    pcmpeqd   xmm0, [rdx]
    movmskps  edx, xmm0
    mov       ecx, edi
    shr       ecx, 2
    and       ecx, 3
    shr       edx, cl                   # drop the units before s
    neg       ecx
    add       ecx, 4
    jmp       .Ltest_block

.Lnext_block:
    mov       rax, rcx
    cmp       rax, rsi
    jae       .Lclamp
    add       rcx, 4
    pxor      xmm0, xmm0
    pcmpeqd   xmm0, [rdi + rax * 4]
    movmskps  edx, xmm0
.Ltest_block:
    test      edx, edx
    jz        .Lnext_block

    bsf       edx, edx
    add       rax, rdx
.Lclamp:
    cmp       rax, rsi
    cmova     rax, rsi
    ret
    .size     fp_wcsnlen_sse2, . - fp_wcsnlen_sse2

    .section  .note.GNU-stack, "", @progbits
