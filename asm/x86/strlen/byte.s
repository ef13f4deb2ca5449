# size_t strlen(const char *s): one byte a step.
#
# cdecl passes arguments on the stack, above the return address. eax, ecx and
# edx are the only registers free for use without saving.
#
# edx  s      eax  index of the byte under test

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strlen_byte
    .type     fp_strlen_byte, @function
fp_strlen_byte:
    mov       edx, [esp + 4]
    mov       eax, -1
.Lnext_byte:
    inc       eax
    cmp       byte ptr [edx + eax], 0
    jne       .Lnext_byte
    ret
    .size     fp_strlen_byte, . - fp_strlen_byte

    .section  .note.GNU-stack, "", @progbits
