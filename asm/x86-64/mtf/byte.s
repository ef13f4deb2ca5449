# unsigned char mtf(unsigned char *table, size_t i): one byte a step.
#
# Move-to-front decoding: entry i goes to the front, and those before it move
# up one place. They move from the top down, as in a backward memmove.
#
# rdi  table      rsi  index of the hole      eax  the entry

    .intel_syntax noprefix
    .text
    .globl    fp_mtf_byte
    .type     fp_mtf_byte, @function
fp_mtf_byte:
    movzx     eax, byte ptr [rdi + rsi]
.Lnext_byte:
    sub       rsi, 1
    jb        .Lfront
    movzx     ecx, byte ptr [rdi + rsi]
    mov       [rdi + rsi + 1], cl
    jmp       .Lnext_byte
.Lfront:
    mov       [rdi], al
    ret
    .size     fp_mtf_byte, . - fp_mtf_byte

    .section  .note.GNU-stack, "", @progbits
