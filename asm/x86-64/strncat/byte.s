# char *strncat(char *d, const char *s, size_t n): one byte a step.
#
# n limits what is taken from s, not the size of d. Unlike strncpy, it always
# stores one terminator, and never pads. s[n] may not exist, so n is tested
# before each load.
#
# rax  d      rdi  d's old terminator      rsi  s      rdx  n      rcx  index

    .intel_syntax noprefix
    .text
    .globl    fp_strncat_byte
    .type     fp_strncat_byte, @function
fp_strncat_byte:
    mov       rax, rdi
    dec       rdi
.Lfind_end:
    inc       rdi
    cmp       byte ptr [rdi], 0
    jne       .Lfind_end
    xor       ecx, ecx
.Lnext_byte:
    cmp       rcx, rdx
    je        .Lterminate
    movzx     r8d, byte ptr [rsi + rcx]
    test      r8d, r8d
    jz        .Lterminate
    mov       [rdi + rcx], r8b
    inc       rcx
    jmp       .Lnext_byte

.Lterminate:
    mov       byte ptr [rdi + rcx], 0
    ret
    .size     fp_strncat_byte, . - fp_strncat_byte

    .section  .note.GNU-stack, "", @progbits
