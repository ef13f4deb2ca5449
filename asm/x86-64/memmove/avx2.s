# void *memmove(void *d, const void *s, size_t n): 128 bytes a step with AVX2.
#
# Up to 256 bytes there is no loop: a head and a tail, which may overlap each
# other, cover the buffer. All loads come before any store, so the direction
# does not matter. Less than 16 bytes is left to memmove/sse2.
#
# Longer copies run backward if d lies inside the source, and otherwise
# forward, with aligned stores. The ragged ends are loaded before the loop can
# overwrite them, and stored after it, when nothing is left to read.
#
# rax  d      rsi  s      rdx  n      rcx  offset of the loop's next group

    .intel_syntax noprefix
    .text
    .globl    fp_memmove_avx2
    .type     fp_memmove_avx2, @function
    .p2align  6
fp_memmove_avx2:
    mov       rax, rdi
    cmp       rdx, 32
    ja        .Lover_32
    cmp       edx, 16
    jb        .Lunder_16
    vmovdqu   xmm0, [rsi]
    vmovdqu   xmm1, [rsi + rdx - 16]
    vmovdqu   [rdi], xmm0
    vmovdqu   [rdi + rdx - 16], xmm1
    ret

.Lunder_16:
    jmp       fp_memmove_sse2

.Lover_32:
    vmovdqu   ymm0, [rsi]
    vmovdqu   ymm1, [rsi + rdx - 32]
    cmp       rdx, 64
    jbe       .Lstore_32_each_end
    vmovdqu   ymm2, [rsi + 32]
    vmovdqu   ymm3, [rsi + rdx - 64]
    cmp       rdx, 128
    jbe       .Lstore_64_each_end
    vmovdqu   ymm4, [rsi + 64]
    vmovdqu   ymm5, [rsi + rdx - 96]
    vmovdqu   ymm6, [rsi + 96]
    vmovdqu   ymm7, [rsi + rdx - 128]
    cmp       rdx, 256
    ja        .Lover_256
.Lstore_128_each_end:
    vmovdqu   [rdi + 64], ymm4
    vmovdqu   [rdi + 96], ymm6
    vmovdqu   [rdi + rdx - 128], ymm7
    vmovdqu   [rdi + rdx - 96], ymm5
.Lstore_64_each_end:
    vmovdqu   [rdi + 32], ymm2
    vmovdqu   [rdi + rdx - 64], ymm3
.Lstore_32_each_end:
    vmovdqu   [rdi], ymm0
    vmovdqu   [rdi + rdx - 32], ymm1
    vzeroupper
    ret

    # 128 bytes from each end are now in registers. The loops move the middle.
.Lover_256:
    mov       rcx, rdi
    sub       rcx, rsi
    cmp       rcx, rdx                  # d - s < n, unsigned
    jb        .Lbackward
    lea       rcx, [rdi + 128]
    and       rcx, -32
    sub       rcx, rdi
    lea       r8, [rdx - 128]           # where the tail starts
.Lforward_group:
    vmovdqu   ymm8, [rsi + rcx]
    vmovdqu   ymm9, [rsi + rcx + 32]
    vmovdqu   ymm10, [rsi + rcx + 64]
    vmovdqu   ymm11, [rsi + rcx + 96]
    vmovdqa   [rdi + rcx], ymm8
    vmovdqa   [rdi + rcx + 32], ymm9
    vmovdqa   [rdi + rcx + 64], ymm10
    vmovdqa   [rdi + rcx + 96], ymm11
    add       rcx, 128
    cmp       rcx, r8
    jb        .Lforward_group
    jmp       .Lstore_128_each_end

.Lbackward:
    lea       rcx, [rdi + rdx - 97]
    and       rcx, -32                  # the tail's start, rounded up
    sub       rcx, rdi
.Lbackward_group:
    vmovdqu   ymm8, [rsi + rcx - 32]
    vmovdqu   ymm9, [rsi + rcx - 64]
    vmovdqu   ymm10, [rsi + rcx - 96]
    vmovdqu   ymm11, [rsi + rcx - 128]
    vmovdqa   [rdi + rcx - 32], ymm8
    vmovdqa   [rdi + rcx - 64], ymm9
    vmovdqa   [rdi + rcx - 96], ymm10
    vmovdqa   [rdi + rcx - 128], ymm11
    sub       rcx, 128
    cmp       rcx, 128
    ja        .Lbackward_group
    jmp       .Lstore_128_each_end
    .size     fp_memmove_avx2, . - fp_memmove_avx2

    .section  .note.GNU-stack, "", @progbits
