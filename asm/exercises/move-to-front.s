# unsigned char mtf(unsigned char *table, size_t i)
#
# The table has 256 bytes.
#
# rdi  table    rsi  the hole    eax  the entry

    .intel_syntax noprefix
    .globl   my_mtf
my_mtf:
    movzx    eax, byte ptr [rdi + rsi]
.Lnext_byte:
    sub      rsi, 1
    jb       .Lfront
    movzx    ecx, byte ptr [rdi + rsi]
    mov      [rdi + rsi + 1], cl
    jmp      .Lnext_byte
.Lfront:
    mov      [rdi], al
    ret
