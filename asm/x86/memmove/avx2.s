# void *memmove(void *d, const void *s, size_t n): 32 bytes a step with AVX2.
#
# Up to 64 bytes there is no loop: a head and a tail, which may overlap each
# other, cover the buffer. Both are loaded before either is stored, so the
# direction does not matter.
#
# Longer copies move the middle first, with aligned stores: backward if d lies
# inside the source, and otherwise forward. Head and tail wait in registers.
#
# eax  d      esi  s      edx  n, then the tail's offset      ecx  loop offset
# ymm0  head      ymm1  tail

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memmove_avx2
    .type     fp_memmove_avx2, @function
fp_memmove_avx2:
    push      esi
    mov       eax, [esp + 8]
    mov       esi, [esp + 12]
    mov       edx, [esp + 16]
    cmp       edx, 32
    jb        .Lunder_32
    sub       edx, 32
    vmovdqu   ymm0, [esi]
    vmovdqu   ymm1, [esi + edx]
    cmp       edx, 32
    jbe       .Lstore_ends
    mov       ecx, eax
    sub       ecx, esi
    cmp       ecx, [esp + 16]           # d - s < n, unsigned
    jb        .Lbackward

    lea       ecx, [eax + 32]
    and       ecx, -32                  # the first aligned block after d
    sub       ecx, eax
.Lforward_block:
    vmovdqu   ymm2, [esi + ecx]
    vmovdqa   [eax + ecx], ymm2
    add       ecx, 32
    cmp       ecx, edx
    jb        .Lforward_block
    jmp       .Lstore_ends

.Lbackward:
    lea       ecx, [eax + edx + 31]
    and       ecx, -32                  # the tail's start, rounded up
    sub       ecx, eax
.Lbackward_block:
    sub       ecx, 32
    vmovdqu   ymm2, [esi + ecx]
    vmovdqa   [eax + ecx], ymm2
    cmp       ecx, 32
    ja        .Lbackward_block
.Lstore_ends:
    vmovdqu   [eax], ymm0
    vmovdqu   [eax + edx], ymm1
    vzeroupper
    jmp       .Lreturn

.Lunder_32:
    cmp       edx, 16
    jb        .Lunder_16
    vmovdqu   xmm0, [esi]
    vmovdqu   xmm1, [esi + edx - 16]
    vmovdqu   [eax], xmm0
    vmovdqu   [eax + edx - 16], xmm1
    jmp       .Lreturn
.Lunder_16:
    cmp       edx, 8
    jb        .Lunder_8
    vmovq     xmm0, qword ptr [esi]
    vmovq     xmm1, qword ptr [esi + edx - 8]
    vmovq     qword ptr [eax], xmm0
    vmovq     qword ptr [eax + edx - 8], xmm1
    jmp       .Lreturn
.Lunder_8:
    cmp       edx, 4
    jb        .Lunder_4
    mov       ecx, [esi]
    mov       esi, [esi + edx - 4]
    mov       [eax], ecx
    mov       [eax + edx - 4], esi
    jmp       .Lreturn
.Lunder_4:
    cmp       edx, 1
    jb        .Lreturn
    movzx     ecx, byte ptr [esi]
    je        .Lfirst_byte
    movzx     esi, word ptr [esi + edx - 2]
    mov       [eax + edx - 2], si
.Lfirst_byte:
    mov       [eax], cl
.Lreturn:
    pop       esi
    ret
    .size     fp_memmove_avx2, . - fp_memmove_avx2

    .section  .note.GNU-stack, "", @progbits
