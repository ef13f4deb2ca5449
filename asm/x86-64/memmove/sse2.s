# void *memmove(void *d, const void *s, size_t n): 64 bytes a step with SSE2.
#
# Up to 128 bytes there is no loop: a head and a tail, which may overlap each
# other, cover the buffer. All loads come before any store, so the direction
# does not matter.
#
# Longer copies run backward if d lies inside the source, and otherwise
# forward, with aligned stores. The ragged ends are loaded before the loop can
# overwrite them, and stored after it, when nothing is left to read.
#
# rax  d      rsi  s      rdx  n      rcx  offset of the loop's next group

    .intel_syntax noprefix
    .text
    .globl    fp_memmove_sse2
    .type     fp_memmove_sse2, @function
    .p2align  6
fp_memmove_sse2:
    mov       rax, rdi
    cmp       rdx, 16
    jb        .Lunder_16
    movups    xmm0, [rsi]
    movups    xmm1, [rsi + rdx - 16]
    cmp       rdx, 32
    ja        .Lover_32
    movups    [rdi], xmm0
    movups    [rdi + rdx - 16], xmm1
    ret

.Lunder_16:
    cmp       edx, 8
    jb        .Lunder_8
    mov       rcx, [rsi]
    mov       rsi, [rsi + rdx - 8]
    mov       [rdi], rcx
    mov       [rdi + rdx - 8], rsi
    ret
.Lunder_8:
    cmp       edx, 4
    jb        .Lunder_4
    mov       ecx, [rsi]
    mov       esi, [rsi + rdx - 4]
    mov       [rdi], ecx
    mov       [rdi + rdx - 4], esi
    ret
.Lunder_4:
    cmp       edx, 1
    jb        .Lreturn
    movzx     ecx, byte ptr [rsi]
    je        .Lfirst_byte
    movzx     esi, word ptr [rsi + rdx - 2]
    mov       [rdi + rdx - 2], si
.Lfirst_byte:
    mov       [rdi], cl
.Lreturn:
    ret

.Lover_32:
    movups    xmm2, [rsi + 16]
    movups    xmm3, [rsi + rdx - 32]
    cmp       rdx, 64
    jbe       .Lstore_32_each_end
    movups    xmm4, [rsi + 32]
    movups    xmm5, [rsi + rdx - 48]
    movups    xmm6, [rsi + 48]
    movups    xmm7, [rsi + rdx - 64]
    cmp       rdx, 128
    ja        .Lover_128
.Lstore_64_each_end:
    movups    [rdi + 32], xmm4
    movups    [rdi + 48], xmm6
    movups    [rdi + rdx - 64], xmm7
    movups    [rdi + rdx - 48], xmm5
.Lstore_32_each_end:
    movups    [rdi], xmm0
    movups    [rdi + 16], xmm2
    movups    [rdi + rdx - 32], xmm3
    movups    [rdi + rdx - 16], xmm1
    ret

    # 64 bytes from each end are now in registers. The loops move the middle.
.Lover_128:
    mov       rcx, rdi
    sub       rcx, rsi
    cmp       rcx, rdx                  # d - s < n, unsigned
    jb        .Lbackward
    lea       rcx, [rdi + 64]
    and       rcx, -16
    sub       rcx, rdi
    lea       r8, [rdx - 64]            # where the tail starts
.Lforward_group:
    movups    xmm8, [rsi + rcx]
    movups    xmm9, [rsi + rcx + 16]
    movups    xmm10, [rsi + rcx + 32]
    movups    xmm11, [rsi + rcx + 48]
    movaps    [rdi + rcx], xmm8
    movaps    [rdi + rcx + 16], xmm9
    movaps    [rdi + rcx + 32], xmm10
    movaps    [rdi + rcx + 48], xmm11
    add       rcx, 64
    cmp       rcx, r8
    jb        .Lforward_group
    jmp       .Lstore_64_each_end

.Lbackward:
    lea       rcx, [rdi + rdx - 49]
    and       rcx, -16                  # the tail's start, rounded up
    sub       rcx, rdi
.Lbackward_group:
    movups    xmm8, [rsi + rcx - 16]
    movups    xmm9, [rsi + rcx - 32]
    movups    xmm10, [rsi + rcx - 48]
    movups    xmm11, [rsi + rcx - 64]
    movaps    [rdi + rcx - 16], xmm8
    movaps    [rdi + rcx - 32], xmm9
    movaps    [rdi + rcx - 48], xmm10
    movaps    [rdi + rcx - 64], xmm11
    sub       rcx, 64
    cmp       rcx, 64
    ja        .Lbackward_group
    jmp       .Lstore_64_each_end
    .size     fp_memmove_sse2, . - fp_memmove_sse2

    .section  .note.GNU-stack, "", @progbits
