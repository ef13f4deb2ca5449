# size_t strlen(const char *s): unaligned 16-byte loads.
#
# Finding: read-fault
#
# The answer is always right, if there is one. When the string ends in the last
# 15 bytes of a page, a load can run on into the next, which may be unmapped.
# strlen/sse2 aligns its loads instead.
#
# rdi  s      rax  offset of the current block      edx  one bit for each zero

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_strlen_unaligned
    .type     fp_pitfall_strlen_unaligned, @function
fp_pitfall_strlen_unaligned:
    pxor      xmm0, xmm0
    mov       rax, -16
.Lnext_block:
    add       rax, 16
    movdqu    xmm1, [rdi + rax]         # wrong: may cross a page
    pcmpeqb   xmm1, xmm0
    pmovmskb  edx, xmm1
    test      edx, edx
    jz        .Lnext_block
    bsf       edx, edx
    add       rax, rdx
    ret
    .size     fp_pitfall_strlen_unaligned, . - fp_pitfall_strlen_unaligned

    .section  .note.GNU-stack, "", @progbits
