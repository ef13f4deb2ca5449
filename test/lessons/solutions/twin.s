# int memeqzero(const void *s, size_t n): 1 if all n bytes are zero, else 0.
#
# It gathers the bits of blocks of 16, lane by lane, and leaves the rest to its plain twin.
#
# rdi  next byte      rsi  bytes left      xmm0  every bit seen

    .intel_syntax noprefix
    .globl   my_memeqzero
my_memeqzero:
    pxor     xmm0, xmm0
.Lnext_block:
    cmp      rsi, 16
    jb       .Ltest_lanes
    movdqu   xmm1, [rdi]
    por      xmm0, xmm1
    add      rdi, 16
    sub      rsi, 16
    jmp      .Lnext_block
.Ltest_lanes:
    pxor     xmm1, xmm1
    pcmpeqb  xmm0, xmm1
    pmovmskb eax, xmm0
    cmp      eax, 0xffff
    je       plain
    xor      eax, eax
    ret

plain:
    xor      eax, eax
.Lnext_byte:
    sub      rsi, 1
    jb       .Lall_zero
    cmp      byte ptr [rdi + rsi], 0
    je       .Lnext_byte
    ret
.Lall_zero:
    mov      eax, 1
    ret
