# void *memchr(const void *s, int c, size_t n): 32 bytes a step with AVX2.
#
# The object may end at the match whatever n says, so loads are aligned as in
# strlen. A load can see beyond n, so a match counts only if its index is below
# the bytes left. That count goes down; s + n, which can wrap, is never formed.
#
# eax  cursor      esi  bytes left      edx  one bit for each match
# ecx  bytes from the cursor to the end of its block      ymm0  c in every byte

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memchr_avx2
    .type     fp_memchr_avx2, @function
fp_memchr_avx2:
    push      esi
    mov       esi, [esp + 16]
    test      esi, esi
    jz        .Lnone
    vpbroadcastb ymm0, byte ptr [esp + 12]
    mov       eax, [esp + 8]
    mov       ecx, eax
    and       ecx, 31
    mov       edx, eax
    and       edx, -32
    vpcmpeqb  ymm1, ymm0, [edx]
    vpmovmskb edx, ymm1
    shr       edx, cl                   # drop the bytes before s
    neg       ecx
    add       ecx, 32
    jmp       .Ltest_block

.Lnext_block:
    sub       esi, ecx
    jbe       .Lnone
    add       eax, ecx
    mov       ecx, 32
    vpcmpeqb  ymm1, ymm0, [eax]
    vpmovmskb edx, ymm1
.Ltest_block:
    test      edx, edx
    jz        .Lnext_block

    tzcnt     edx, edx
    add       eax, edx
    cmp       edx, esi
    jb        .Lreturn
.Lnone:
    xor       eax, eax
.Lreturn:
    vzeroupper
    pop       esi
    ret
    .size     fp_memchr_avx2, . - fp_memchr_avx2

    .section  .note.GNU-stack, "", @progbits
