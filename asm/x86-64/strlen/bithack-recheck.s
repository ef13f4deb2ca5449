# size_t strlen(const char *s): a cheaper word test, and a second look.
#
# (x - 0x01..01) & 0x80..80 flags every zero byte, but also every byte above
# 0x80. So a flagged word goes back to the byte loop, which either finds the
# terminator or reaches the next word. ASCII is fast; most other text is not.
#
# The same byte loop brings the cursor to a multiple of 8 at the start, so no
# word crosses a page.
#
# rdi  s      rax  cursor      rdx  current word

    .intel_syntax noprefix
    .text
    .globl    fp_strlen_bithack_recheck
    .type     fp_strlen_bithack_recheck, @function
fp_strlen_bithack_recheck:
    movabs    r8, 0x0101010101010101
    movabs    r9, 0x8080808080808080
    mov       rax, rdi
.Lnext_byte:
    cmp       byte ptr [rax], 0
    je        .Lfound
    inc       rax
    test      al, 7
    jnz       .Lnext_byte

.Lnext_word:
    mov       rdx, [rax]
    add       rax, 8
    sub       rdx, r8
    test      rdx, r9
    jz        .Lnext_word
    sub       rax, 8                    # back to the suspect word
    jmp       .Lnext_byte

.Lfound:
    sub       rax, rdi
    ret
    .size     fp_strlen_bithack_recheck, . - fp_strlen_bithack_recheck

    .section  .note.GNU-stack, "", @progbits
