# size_t strlen(const char *s): a cheaper word test, and a second look.
#
# (x - 0x01010101) & 0x80808080 flags every zero byte, but also every byte
# above 0x80. So a flagged word goes back to the byte loop, which either finds
# the terminator or reaches the next word.
#
# The same byte loop brings the cursor to a multiple of 4 at the start, so no
# word crosses a page.
#
# eax  cursor      edx  current word

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strlen_bithack_recheck
    .type     fp_strlen_bithack_recheck, @function
fp_strlen_bithack_recheck:
    mov       eax, [esp + 4]
.Lnext_byte:
    cmp       byte ptr [eax], 0
    je        .Lfound
    inc       eax
    test      al, 3
    jnz       .Lnext_byte

.Lnext_word:
    mov       edx, [eax]
    add       eax, 4
    sub       edx, 0x01010101
    test      edx, 0x80808080
    jz        .Lnext_word
    sub       eax, 4                    # back to the suspect word
    jmp       .Lnext_byte

.Lfound:
    sub       eax, [esp + 4]
    ret
    .size     fp_strlen_bithack_recheck, . - fp_strlen_bithack_recheck

    .section  .note.GNU-stack, "", @progbits
