# size_t strlen(const char *s): 4 bytes a step with the exact zero-byte test.
#
# (x - 0x01010101) & ~x & 0x80808080 is non-zero exactly when x has a zero
# byte. A borrow can flag a 0x01 above a real zero, but the lowest flag is
# always true.
#
# Every load is 4-aligned, so none crosses a page. The first one may start
# before s; those bytes are set to 0xff.
#
# eax  current word's address      edx  x      ecx  flagged bytes

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strlen_bithack
    .type     fp_strlen_bithack, @function
fp_strlen_bithack:
    mov       eax, [esp + 4]
    lea       ecx, [eax * 8]            # shifts count modulo 32
    and       eax, -4
    mov       edx, 1
    shl       edx, cl
    dec       edx                       # 0xff in each byte before s
    or        edx, [eax]
    jmp       .Ltest_word

.Lnext_word:
    add       eax, 4
    mov       edx, [eax]
.Ltest_word:
    lea       ecx, [edx - 0x01010101]
    not       edx
    and       ecx, edx
    and       ecx, 0x80808080
    jz        .Lnext_word

    bsf       ecx, ecx
    shr       ecx, 3                    # from bit to byte
    add       eax, ecx
    sub       eax, [esp + 4]
    ret
    .size     fp_strlen_bithack, . - fp_strlen_bithack

    .section  .note.GNU-stack, "", @progbits
