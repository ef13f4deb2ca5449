# size_t strlen(const char *s): the processor's own scan instruction.
#
# repne scasb counts ecx down once for each byte, the terminator included. From
# -1 that leaves -2 - length. It scans at edi, which belongs to the caller.
#
# edi  cursor      al  the byte to find      ecx  countdown      edx  saved edi

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strlen_scasb
    .type     fp_strlen_scasb, @function
fp_strlen_scasb:
    mov       edx, edi
    mov       edi, [esp + 4]
    xor       eax, eax
    mov       ecx, -1                   # no limit
    repne scasb
    mov       eax, -2
    sub       eax, ecx
    mov       edi, edx
    ret
    .size     fp_strlen_scasb, . - fp_strlen_scasb

    .section  .note.GNU-stack, "", @progbits
