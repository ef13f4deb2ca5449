# char *stpecpy(char *d, const char *s, char *end): one byte a step.
#
# It returns the address of the terminator in d. If s does not fit, it ends the
# copy with a zero at end[-1] and returns end. Given d = end it does nothing,
# so a chain of calls needs only one test for truncation, after the last.
#
# eax  cursor in d      edx  cursor in s      [esp + 12]  end

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_stpecpy_byte
    .type     fp_stpecpy_byte, @function
fp_stpecpy_byte:
    mov       eax, [esp + 4]
    mov       edx, [esp + 8]
    cmp       eax, [esp + 12]
    je        .Lreturn
.Lnext_byte:
    movzx     ecx, byte ptr [edx]
    mov       [eax], cl
    test      ecx, ecx
    jz        .Lreturn
    inc       edx
    inc       eax
    cmp       eax, [esp + 12]
    jne       .Lnext_byte
    mov       byte ptr [eax - 1], 0
.Lreturn:
    ret
    .size     fp_stpecpy_byte, . - fp_stpecpy_byte

    .section  .note.GNU-stack, "", @progbits
