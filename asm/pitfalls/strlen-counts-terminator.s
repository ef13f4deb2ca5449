# size_t strlen(const char *s): the fencepost error itself.
#
# Finding: wrong-result
#
# The loop counts each byte before it tests it, so it counts the terminator
# too. Every length is one too many. strlen/byte starts from -1.
#
# rdi  s      rax  bytes read

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_strlen_counts_terminator
    .type     fp_pitfall_strlen_counts_terminator, @function
fp_pitfall_strlen_counts_terminator:
    xor       eax, eax
.Lnext_byte:
    inc       rax                       # wrong: counts the zero as well
    cmp       byte ptr [rdi + rax - 1], 0
    jne       .Lnext_byte
    ret
.size fp_pitfall_strlen_counts_terminator, .-fp_pitfall_strlen_counts_terminator

    .section  .note.GNU-stack, "", @progbits
