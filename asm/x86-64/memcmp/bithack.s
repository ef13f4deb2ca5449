# int memcmp(const void *a, const void *b, size_t n): 8 bytes a step.
#
# All n bytes are readable, so words need no alignment. Comparing two words as
# numbers would let the last byte decide, since x86 is little-endian. Instead,
# the lowest set bit of their xor locates the first byte that differs.
#
# rdi  cursor in a      rsi  cursor in b      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_memcmp_bithack
    .type     fp_memcmp_bithack, @function
fp_memcmp_bithack:
.Lnext_word:
    cmp       rdx, 8
    jb        .Ltail
    mov       rax, [rdi]
    xor       rax, [rsi]
    jnz       .Lwords_differ
    add       rdi, 8
    add       rsi, 8
    sub       rdx, 8
    jmp       .Lnext_word

.Lwords_differ:
    bsf       rcx, rax
    shr       ecx, 3                    # from bit to byte
    movzx     eax, byte ptr [rdi + rcx]
    movzx     ecx, byte ptr [rsi + rcx]
    sub       eax, ecx
    ret

.Ltail:
    jmp       fp_memcmp_byte
    .size     fp_memcmp_bithack, . - fp_memcmp_bithack

    .section  .note.GNU-stack, "", @progbits
