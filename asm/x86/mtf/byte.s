# unsigned char mtf(unsigned char *table, size_t i): one byte a step.
#
# Move-to-front decoding: entry i goes to the front, and those before it move
# up one place. Going upward, each entry is exchanged for the one in hand, and
# what is in hand at the end is the old entry i.
#
# edx  cursor      ecx  entries left to move      al  the entry in hand

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_mtf_byte
    .type     fp_mtf_byte, @function
fp_mtf_byte:
    mov       edx, [esp + 4]
    mov       ecx, [esp + 8]
    mov       al, [edx]
.Lnext_byte:
    sub       ecx, 1
    jb        .Lfront
    inc       edx
    mov       ah, [edx]
    mov       [edx], al
    mov       al, ah
    jmp       .Lnext_byte
.Lfront:
    mov       edx, [esp + 4]
    mov       [edx], al
    movzx     eax, al
    ret
    .size     fp_mtf_byte, . - fp_mtf_byte

    .section  .note.GNU-stack, "", @progbits
