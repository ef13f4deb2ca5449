# unsigned char mtf(unsigned char *table, size_t i): one SSSE3 shuffle.
#
# After a Burrows-Wheeler transform most indices are small and unpredictable,
# so a loop's exit mispredicts. Below 16, one pshufb does the whole move.
#
# Its control is 0, 1, ... 15, less one in each lane up to i. Those lanes take
# their lower neighbour. Lane 0 gets -1, which pshufb fills with zero, ready
# for the entry. Larger indices are left to memmove/sse2.
#
# rdi  table      rsi  i      eax  the entry      xmm1  the shuffle's control

    .intel_syntax noprefix
    .text
    .globl    fp_mtf_pshufb
    .type     fp_mtf_pshufb, @function
fp_mtf_pshufb:
    movzx     eax, byte ptr [rdi + rsi]
    cmp       rsi, 16
    jae       .Lfar
    inc       esi
    movd      xmm0, esi
    pxor      xmm1, xmm1
    pshufb    xmm0, xmm1                # i + 1 in every lane
    movdqa    xmm1, [rip + .Llane_numbers]
    pcmpgtb   xmm0, xmm1                # -1 in lanes 0 to i
    paddb     xmm1, xmm0
    movdqu    xmm0, [rdi]
    pshufb    xmm0, xmm1
    movd      xmm1, eax
    por       xmm0, xmm1
    movdqu    [rdi], xmm0
    ret

.Lfar:
    push      rax                       # also aligns the stack for the call
    mov       rdx, rsi
    mov       rsi, rdi
    inc       rdi
    call      fp_memmove_sse2
    pop       rcx
    mov       [rax - 1], cl             # memmove returned table + 1
    mov       eax, ecx
    ret
    .size     fp_mtf_pshufb, . - fp_mtf_pshufb

    .section  .rodata
    .p2align  4
.Llane_numbers:
    .byte     0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15

    .section  .note.GNU-stack, "", @progbits
