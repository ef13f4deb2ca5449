# void *memmove(void *d, const void *s, size_t n): 16 bytes a step with SSE2.
#
# Up to 32 bytes there is no loop: a head and a tail, which may overlap each
# other, cover the buffer. Both are loaded before either is stored, so the
# direction does not matter.
#
# Longer copies move the middle first, with aligned stores: backward if d lies
# inside the source, and otherwise forward. Head and tail wait in registers.
#
# eax  d      esi  s      edx  n, then the tail's offset      ecx  loop offset
# xmm0  head      xmm1  tail

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memmove_sse2
    .type     fp_memmove_sse2, @function
fp_memmove_sse2:
    push      esi
    mov       eax, [esp + 8]
    mov       esi, [esp + 12]
    mov       edx, [esp + 16]
    cmp       edx, 16
    jb        .Lunder_16
    sub       edx, 16
    movups    xmm0, [esi]
    movups    xmm1, [esi + edx]
    cmp       edx, 16
    jbe       .Lstore_ends
    mov       ecx, eax
    sub       ecx, esi
    cmp       ecx, [esp + 16]           # d - s < n, unsigned
    jb        .Lbackward

    lea       ecx, [eax + 16]
    and       ecx, -16                  # the first aligned block after d
    sub       ecx, eax
.Lforward_block:
    movups    xmm2, [esi + ecx]
    movaps    [eax + ecx], xmm2
    add       ecx, 16
    cmp       ecx, edx
    jb        .Lforward_block
    jmp       .Lstore_ends

.Lbackward:
    lea       ecx, [eax + edx + 15]
    and       ecx, -16                  # the tail's start, rounded up
    sub       ecx, eax
.Lbackward_block:
    sub       ecx, 16
    movups    xmm2, [esi + ecx]
    movaps    [eax + ecx], xmm2
    cmp       ecx, 16
    ja        .Lbackward_block
.Lstore_ends:
    movups    [eax], xmm0
    movups    [eax + edx], xmm1
    jmp       .Lreturn

.Lunder_16:
    cmp       edx, 8
    jb        .Lunder_8
    movq      xmm0, qword ptr [esi]
    movq      xmm1, qword ptr [esi + edx - 8]
    movq      qword ptr [eax], xmm0
    movq      qword ptr [eax + edx - 8], xmm1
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
    .size     fp_memmove_sse2, . - fp_memmove_sse2

    .section  .note.GNU-stack, "", @progbits
