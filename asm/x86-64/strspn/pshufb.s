# size_t strspn(const char *s, const char *set): 16 bytes a step, for any set.
#
# The set becomes 256 bits in the red zone: two tables of 16 rows. A byte's top
# bit picks the table, its low four bits the row, and the other three a bit in
# that row. pshufb looks up 16 rows at once, and gives zero where an index has
# its top bit set, so each table answers only for its own half of the bytes.
#
# The terminator is no member, so it ends the span. Every load is 16-aligned,
# so none crosses a page; a mask hides the first block's bytes before s.
#
# rax  current block      edx  one bit for each stop      r8d  lanes that count
# xmm0, xmm1  the tables      xmm2  1, 2, 4 ... 128      xmm3  zero
# xmm4  0x80 in every byte      xmm5  7 in every byte

    .intel_syntax noprefix
    .text
    .globl    fp_strspn_pshufb
    .type     fp_strspn_pshufb, @function
fp_strspn_pshufb:
    pxor      xmm3, xmm3
    movdqa    [rsp - 40], xmm3
    movdqa    [rsp - 24], xmm3
.Lnext_member:
    movzx     eax, byte ptr [rsi]
    test      eax, eax
    jz        .Ltables_done
    inc       rsi
    mov       ecx, eax
    shr       ecx, 4
    mov       edx, ecx
    and       edx, 8                    # half the offset of its table
    and       eax, 15
    lea       eax, [rax + rdx * 2]
    and       ecx, 7
    mov       edx, 1
    shl       edx, cl
    or        [rsp + rax - 40], dl
    jmp       .Lnext_member

.Ltables_done:
    movdqa    xmm0, [rsp - 40]
    movdqa    xmm1, [rsp - 24]
    mov       rax, 0x8040201008040201
    movq      xmm2, rax
    mov       eax, 0x80
    movd      xmm4, eax
    pshufb    xmm4, xmm3
    mov       eax, 7
    movd      xmm5, eax
    pshufb    xmm5, xmm3
    mov       ecx, edi
    and       ecx, 15
    mov       r8d, -1
    shl       r8d, cl
    lea       rax, [rdi - 16]
    and       rax, -16
.Lnext_block:
    add       rax, 16
    movdqa    xmm6, [rax]
    movdqa    xmm7, xmm0
    pshufb    xmm7, xmm6
    pxor      xmm6, xmm4
    movdqa    xmm8, xmm1
    pshufb    xmm8, xmm6
    por       xmm7, xmm8                # each byte's row
    psrlw     xmm6, 4
    pand      xmm6, xmm5
    movdqa    xmm8, xmm2
    pshufb    xmm8, xmm6                # each byte's bit
    pand      xmm7, xmm8
    pcmpeqb   xmm7, xmm3
    pmovmskb  edx, xmm7
    and       edx, r8d
    mov       r8d, -1                   # keeps the flags
    jz        .Lnext_block

    bsf       edx, edx
    add       rax, rdx
    sub       rax, rdi
    ret
    .size     fp_strspn_pshufb, . - fp_strspn_pshufb

    .section  .note.GNU-stack, "", @progbits
