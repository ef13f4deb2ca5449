# char *strncpy(char *d, const char *s, size_t n): one byte a step.
#
# It always writes exactly n bytes, and leaves d unterminated if s fills them.
# The source cursor halts on the terminator, so one loop both copies and pads.
#
# edi  cursor in d      edx  cursor in s      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strncpy_byte
    .type     fp_strncpy_byte, @function
fp_strncpy_byte:
    push      edi
    mov       edi, [esp + 8]
    mov       edx, [esp + 12]
    mov       ecx, [esp + 16]
.Lnext_byte:
    sub       ecx, 1
    jb        .Lreturn
    movzx     eax, byte ptr [edx]
    mov       [edi], al
    inc       edi
    cmp       eax, 1                    # borrows only for the terminator
    sbb       edx, -1                   # add 1, less the borrow
    jmp       .Lnext_byte
.Lreturn:
    mov       eax, [esp + 8]
    pop       edi
    ret
    .size     fp_strncpy_byte, . - fp_strncpy_byte

    .section  .note.GNU-stack, "", @progbits
