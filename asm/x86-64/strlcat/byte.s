# size_t strlcat(char *d, const char *s, size_t size): one byte a step.
#
# size is that of all d, and the search for d's end stops there too. What is
# left of size goes to strlcpy/byte, which stores nothing when it is 0.
#
# rdi  d      rsi  s      rdx  size      rcx  index, then the length of d

    .intel_syntax noprefix
    .text
    .globl    fp_strlcat_byte
    .type     fp_strlcat_byte, @function
fp_strlcat_byte:
    xor       ecx, ecx
.Lfind_end:
    cmp       rcx, rdx
    je        .Lappend
    cmp       byte ptr [rdi + rcx], 0
    je        .Lappend
    inc       rcx
    jmp       .Lfind_end

.Lappend:
    add       rdi, rcx
    sub       rdx, rcx
    push      rcx                       # also aligns the stack for the call
    call      fp_strlcpy_byte
    pop       rcx
    add       rax, rcx
    ret
    .size     fp_strlcat_byte, . - fp_strlcat_byte

    .section  .note.GNU-stack, "", @progbits
