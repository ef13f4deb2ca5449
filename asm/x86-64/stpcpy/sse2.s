# char *stpcpy(char *d, const char *s): 16 bytes a step with SSE2, in one pass.
#
# The search is strlen/sse2's, with aligned loads. A load may see beyond the
# terminator, but a store may not go there, so only blocks free of zeros are
# stored as they pass. The first and last 16 bytes are copied at the end, when
# the length is known; a shorter string is left to memmove/sse2.
#
# rdi  d      rsi  s      rdx  offset of the current block, then the length
# eax  one bit for each zero byte

    .intel_syntax noprefix
    .text
    .globl    fp_stpcpy_sse2
    .type     fp_stpcpy_sse2, @function
fp_stpcpy_sse2:
    mov       ecx, esi
    and       ecx, 15
    mov       rdx, rcx
    neg       rdx
    pxor      xmm0, xmm0
    pcmpeqb   xmm0, [rsi + rdx]
    pmovmskb  eax, xmm0
    shr       eax, cl
    shl       eax, cl                   # clear the bits before s
    test      eax, eax
    jnz       .Lfound_end

.Lnext_block:
    add       rdx, 16
    movdqa    xmm1, [rsi + rdx]
    pxor      xmm0, xmm0
    pcmpeqb   xmm0, xmm1
    pmovmskb  eax, xmm0
    test      eax, eax
    jnz       .Lfound_end
    movdqu    [rdi + rdx], xmm1
    jmp       .Lnext_block

.Lfound_end:
    bsf       eax, eax
    add       rdx, rax
    lea       rax, [rdi + rdx]
    cmp       rdx, 15
    jb        .Lunder_16
    movdqu    xmm0, [rsi]
    movdqu    xmm1, [rsi + rdx - 15]
    movdqu    [rdi], xmm0
    movdqu    [rax - 15], xmm1
    ret

.Lunder_16:
    push      rax                       # also aligns the stack for the call
    inc       rdx
    call      fp_memmove_sse2
    pop       rax
    ret
    .size     fp_stpcpy_sse2, . - fp_stpcpy_sse2

    .section  .note.GNU-stack, "", @progbits
