# char *stpncpy(char *d, const char *s, size_t n): one byte a step.
#
# It writes exactly n bytes: the string, then zeros. It returns the address of
# the first zero, or d + n if the string left no room for one.
#
# edi  cursor in d      edx  cursor in s      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_stpncpy_byte
    .type     fp_stpncpy_byte, @function
fp_stpncpy_byte:
    push      edi
    mov       edi, [esp + 8]
    mov       edx, [esp + 12]
    mov       ecx, [esp + 16]
.Lcopy:
    test      ecx, ecx
    jz        .Lpad
    movzx     eax, byte ptr [edx]
    test      eax, eax
    jz        .Lpad
    mov       [edi], al
    inc       edx
    inc       edi
    dec       ecx
    jmp       .Lcopy

.Lpad:
    mov       edx, edi
    xor       eax, eax
    rep stosb
    mov       eax, edx
    pop       edi
    ret
    .size     fp_stpncpy_byte, . - fp_stpncpy_byte

    .section  .note.GNU-stack, "", @progbits
