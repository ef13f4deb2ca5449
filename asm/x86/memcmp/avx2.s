# int memcmp(const void *a, const void *b, size_t n): 32 bytes a step with AVX2.
#
# All n bytes are readable, so loads need no alignment. The last block ends
# exactly at n and overlaps bytes already found equal, so nothing outside the
# buffers is read. Less than one block goes byte by byte.
#
# esi  a      edi  b      ecx  offset      edx  offset of the last block
# eax  one bit for each equal byte

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memcmp_avx2
    .type     fp_memcmp_avx2, @function
fp_memcmp_avx2:
    push      esi
    push      edi
    mov       esi, [esp + 12]
    mov       edi, [esp + 16]
    mov       edx, [esp + 20]
    xor       ecx, ecx
    sub       edx, 32
    jb        .Lnext_byte
.Lnext_block:
    cmp       ecx, edx
    cmova     ecx, edx
    vmovdqu   ymm0, [esi + ecx]
    vpcmpeqb  ymm0, ymm0, [edi + ecx]
    vpmovmskb eax, ymm0
    inc       eax                       # the lowest 0 becomes the lowest 1
    jnz       .Lblocks_differ
    cmp       ecx, edx
    lea       ecx, [ecx + 32]           # keeps the flags
    jne       .Lnext_block
    jmp       .Lreturn

.Lblocks_differ:
    tzcnt     eax, eax
    add       ecx, eax                  # the byte loop stops here at once
.Lnext_byte:
    xor       eax, eax
    cmp       ecx, [esp + 20]
    je        .Lreturn
    movzx     eax, byte ptr [esi + ecx]
    movzx     edx, byte ptr [edi + ecx]
    inc       ecx
    sub       eax, edx
    jz        .Lnext_byte
.Lreturn:
    vzeroupper
    pop       edi
    pop       esi
    ret
    .size     fp_memcmp_avx2, . - fp_memcmp_avx2

    .section  .note.GNU-stack, "", @progbits
