# size_t strnlen(const char *s, size_t n): one byte a step.
#
# The limit is tested before each load, since s need not be terminated. It is
# compared with an index, since s + n can wrap.
#
# edx  s      ecx  n      eax  index

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_strnlen_byte
    .type     fp_strnlen_byte, @function
fp_strnlen_byte:
    mov       edx, [esp + 4]
    mov       ecx, [esp + 8]
    xor       eax, eax
.Lnext_byte:
    cmp       eax, ecx
    je        .Lreturn
    cmp       byte ptr [edx + eax], 0
    je        .Lreturn
    inc       eax
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_strnlen_byte, . - fp_strnlen_byte

    .section  .note.GNU-stack, "", @progbits
