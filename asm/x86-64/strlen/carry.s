# size_t strlen(const char *s): 8 bytes a step with the 0x7efefeff carry trick.
#
# The magic number is all ones but for a hole just above each byte. When a word
# is added to it, every non-zero byte carries into its hole and flips it. A
# hole that did not flip lies above a zero byte.
#
# The top byte has no bit above it, so its hole is its own top bit, and 0x80
# there looks like zero. A suspect word therefore goes back to the byte loop,
# which also brings the cursor to a multiple of 8 at the start.
#
# rdi  s      rax  cursor      r8  the magic number      r9  its holes

    .intel_syntax noprefix
    .text
    .globl    fp_strlen_carry
    .type     fp_strlen_carry, @function
fp_strlen_carry:
    movabs    r8, 0x7efefefefefefeff
    mov       r9, r8
    not       r9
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
    lea       rcx, [rdx + r8]
    not       rdx
    xor       rcx, rdx                  # 1 where the sum kept the word's bit
    test      rcx, r9
    jz        .Lnext_word
    sub       rax, 8                    # back to the suspect word
    jmp       .Lnext_byte

.Lfound:
    sub       rax, rdi
    ret
    .size     fp_strlen_carry, . - fp_strlen_carry

    .section  .note.GNU-stack, "", @progbits
