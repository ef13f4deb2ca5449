# size_t wcslen(const wchar_t *s): four units a step with SSE2.
#
# This is strlen/sse2 with 4-byte lanes. s is aligned to its unit, so the lanes
# of an aligned block line up with the string's units.
#
# rdi  s      rax  current block      edx  four bits for each zero unit

    .intel_syntax noprefix
    .text
    .globl    fp_wcslen_sse2
    .type     fp_wcslen_sse2, @function
fp_wcslen_sse2:
    mov       rax, rdi
    and       rax, -16
    pxor      xmm0, xmm0
    pcmpeqd   xmm0, [rax]
    pmovmskb  edx, xmm0
    mov       ecx, edi
    and       ecx, 15
    shr       edx, cl
    shl       edx, cl                   # clear the bits before s
    jmp       .Ltest_block

.Lnext_block:
    add       rax, 16
    pxor      xmm0, xmm0
    pcmpeqd   xmm0, [rax]
    pmovmskb  edx, xmm0
.Ltest_block:
    test      edx, edx
    jz        .Lnext_block

    bsf       edx, edx
    add       rax, rdx
    sub       rax, rdi
    shr       rax, 2                    # from bytes to units
    ret
    .size     fp_wcslen_sse2, . - fp_wcslen_sse2

    .section  .note.GNU-stack, "", @progbits
