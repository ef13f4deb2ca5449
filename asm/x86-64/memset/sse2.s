# void *memset(void *d, int c, size_t n): 32 bytes a step with SSE2.
#
# A head and a tail, which may overlap, cover the ragged ends without a store
# outside the buffer. Aligned stores fill whatever lies between them. Only the
# low byte of c counts, so the rest is cleared before it is spread.
#
# rdi  d      rdx  n      esi, xmm0  c in every byte      rcx  cursor

    .intel_syntax noprefix
    .text
    .globl    fp_memset_sse2
    .type     fp_memset_sse2, @function
fp_memset_sse2:
    mov       rax, rdi
    movzx     esi, sil
    imul      esi, esi, 0x01010101
    movd      xmm0, esi
    pshufd    xmm0, xmm0, 0
    cmp       rdx, 16
    jb        .Lunder_16
    movups    [rdi], xmm0
    movups    [rdi + rdx - 16], xmm0
    cmp       rdx, 32
    jbe       .Lreturn
    lea       r8, [rdi + rdx - 32]      # the tail grows to two blocks
    movups    [r8], xmm0
    lea       rcx, [rdi + 16]
    and       rcx, -16
.Lnext_pair:
    cmp       rcx, r8
    jae       .Lreturn
    movaps    [rcx], xmm0
    movaps    [rcx + 16], xmm0
    add       rcx, 32
    jmp       .Lnext_pair

.Lunder_16:
    cmp       edx, 8
    jb        .Lunder_8
    movq      qword ptr [rdi], xmm0
    movq      qword ptr [rdi + rdx - 8], xmm0
    ret
.Lunder_8:
    cmp       edx, 4
    jb        .Lunder_4
    mov       [rdi], esi
    mov       [rdi + rdx - 4], esi
    ret
.Lunder_4:
    cmp       edx, 1
    jb        .Lreturn
    mov       [rdi], sil
    je        .Lreturn
    mov       [rdi + rdx - 2], si
.Lreturn:
    ret
    .size     fp_memset_sse2, . - fp_memset_sse2

    .section  .note.GNU-stack, "", @progbits
