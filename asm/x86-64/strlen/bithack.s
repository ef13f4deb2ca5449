# size_t strlen(const char *s): 8 bytes a step with the exact zero-byte test.
#
# (x - 0x01..01) & ~x & 0x80..80 is non-zero exactly when x has a zero byte.
# The subtraction sets the top bit of a byte that was zero, and ~x rules out
# those whose top bit was set already. A borrow can flag a 0x01 above a real
# zero, but the lowest flag is always true.
#
# Every load is 8-aligned, so none crosses a page. The first one may start
# before s; those bytes are set to 0xff.
#
# rdi  s      rax  current word's address      rdx  x      rcx  flagged bytes

    .intel_syntax noprefix
    .text
    .globl    fp_strlen_bithack
    .type     fp_strlen_bithack, @function
fp_strlen_bithack:
    movabs    r8, 0x0101010101010101
    movabs    r9, 0x8080808080808080
    mov       rax, rdi
    and       rax, -8
    lea       ecx, [rdi * 8]            # shifts count modulo 64
    mov       edx, 1
    shl       rdx, cl
    dec       rdx                       # 0xff in each byte before s
    or        rdx, [rax]
    jmp       .Ltest_word

.Lnext_word:
    add       rax, 8
    mov       rdx, [rax]
.Ltest_word:
    mov       rcx, rdx
    sub       rcx, r8
    not       rdx
    and       rcx, rdx
    and       rcx, r9
    jz        .Lnext_word

    bsf       rcx, rcx
    shr       ecx, 3                    # from bit to byte
    add       rax, rcx
    sub       rax, rdi
    ret
    .size     fp_strlen_bithack, . - fp_strlen_bithack

    .section  .note.GNU-stack, "", @progbits
