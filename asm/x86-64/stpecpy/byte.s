# char *stpecpy(char *d, const char *s, char *end): one byte a step.
#
# It returns the address of the terminator in d. If s does not fit, it ends the
# copy with a zero at end[-1] and returns end. Given d = end it does nothing,
# so a chain of calls needs only one test for truncation, after the last.
#
# rax  cursor in d      rsi  cursor in s      rdx  end

    .intel_syntax noprefix
    .text
    .globl    fp_stpecpy_byte
    .type     fp_stpecpy_byte, @function
fp_stpecpy_byte:
    mov       rax, rdi
    cmp       rax, rdx
    je        .Lreturn
.Lnext_byte:
    movzx     ecx, byte ptr [rsi]
    mov       [rax], cl
    test      ecx, ecx
    jz        .Lreturn
    inc       rsi
    inc       rax
    cmp       rax, rdx
    jne       .Lnext_byte
    mov       byte ptr [rax - 1], 0
.Lreturn:
    ret
    .size     fp_stpecpy_byte, . - fp_stpecpy_byte

    .section  .note.GNU-stack, "", @progbits
