# int memcmp(const void *a, const void *b, size_t n): orders words as numbers.
#
# Finding: wrong-result
#
# The first byte in memory is the least significant in a word. When two bytes
# of one word differ, the later one decides, and memcmp wants the earlier.
# Byte-swap both words first, or locate the byte as memcmp/bithack does.
#
# rdi  cursor in a      rsi  cursor in b      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_memcmp_little_endian
    .type     fp_pitfall_memcmp_little_endian, @function
fp_pitfall_memcmp_little_endian:
.Lnext_word:
    cmp       rdx, 8
    jb        .Lnext_byte
    mov       rax, [rdi]
    cmp       rax, [rsi]                # wrong: the last byte weighs most
    jne       .Ldiffer
    add       rdi, 8
    add       rsi, 8
    sub       rdx, 8
    jmp       .Lnext_word

.Lnext_byte:
    sub       rdx, 1
    jb        .Lequal
    movzx     eax, byte ptr [rdi]
    cmp       al, [rsi]
    jne       .Ldiffer
    inc       rdi
    inc       rsi
    jmp       .Lnext_byte

.Ldiffer:
    sbb       eax, eax                  # -1 if below, else 0
    or        eax, 1
    ret

.Lequal:
    xor       eax, eax
    ret
    .size fp_pitfall_memcmp_little_endian, .-fp_pitfall_memcmp_little_endian

    .section  .note.GNU-stack, "", @progbits
