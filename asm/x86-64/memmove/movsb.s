# void *memmove(void *d, const void *s, size_t n): the processor's own copy.
#
# rep movsb copies rcx bytes from rsi to rdi, downward if the direction flag is
# set. That is needed only when d lies inside the source: d - s < n, unsigned.
# Every function may assume the flag clear, so it must be cleared again.
#
# rdi  cursor in d      rsi  cursor in s      rcx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_memmove_movsb
    .type     fp_memmove_movsb, @function
fp_memmove_movsb:
    mov       rax, rdi
    mov       rcx, rdx
    mov       rdx, rdi
    sub       rdx, rsi
    cmp       rdx, rcx
    jb        .Lbackward
    rep movsb
    ret

.Lbackward:
    lea       rsi, [rsi + rcx - 1]
    lea       rdi, [rdi + rcx - 1]
    std
    rep movsb
    cld
    ret
    .size     fp_memmove_movsb, . - fp_memmove_movsb

    .section  .note.GNU-stack, "", @progbits
