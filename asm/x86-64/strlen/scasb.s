# size_t strlen(const char *s): the processor's own scan instruction.
#
# repne scasb counts rcx down once for each byte, the terminator included. From
# -1 that leaves -2 - length. It is short, but microcoded and slow.
#
# rdi  cursor      al  the byte to find      rcx  countdown

    .intel_syntax noprefix
    .text
    .globl    fp_strlen_scasb
    .type     fp_strlen_scasb, @function
fp_strlen_scasb:
    xor       eax, eax
    mov       rcx, -1                   # no limit
    repne scasb
    mov       rax, -2
    sub       rax, rcx
    ret
    .size     fp_strlen_scasb, . - fp_strlen_scasb

    .section  .note.GNU-stack, "", @progbits
