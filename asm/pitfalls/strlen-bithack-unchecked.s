# size_t strlen(const char *s): the cheap word test, taken at its word.
#
# Finding: wrong-result
#
# (x - 0x01..01) & 0x80..80 flags zero bytes, but also bytes above 0x80. Tests
# in ASCII all pass, and the first accented letter cuts a string short.
# strlen/bithack-recheck looks again; strlen/bithack uses the exact test.
#
# rdi  s      rax  cursor      rdx  flagged bytes

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_strlen_bithack_unchecked
    .type     fp_pitfall_strlen_bithack_unchecked, @function
fp_pitfall_strlen_bithack_unchecked:
    movabs    r8, 0x0101010101010101
    movabs    r9, 0x8080808080808080
    mov       rax, rdi
.Lalign:
    test      al, 7
    jz        .Lnext_word
    cmp       byte ptr [rax], 0
    je        .Lfound
    inc       rax
    jmp       .Lalign

.Lnext_word:
    mov       rdx, [rax]
    add       rax, 8
    sub       rdx, r8
    and       rdx, r9
    jz        .Lnext_word
    bsf       rdx, rdx                  # wrong: the flag may be false
    shr       edx, 3
    lea       rax, [rax + rdx - 8]
.Lfound:
    sub       rax, rdi
    ret
.size fp_pitfall_strlen_bithack_unchecked, .-fp_pitfall_strlen_bithack_unchecked

    .section  .note.GNU-stack, "", @progbits
