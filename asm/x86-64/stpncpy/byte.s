# char *stpncpy(char *d, const char *s, size_t n): one byte a step.
#
# It writes exactly n bytes: the string, then zeros. It returns the address of
# the first zero, or d + n if the string left no room for one.
#
# rdi  d      rsi  s      rdx  n      rcx  index

    .intel_syntax noprefix
    .text
    .globl    fp_stpncpy_byte
    .type     fp_stpncpy_byte, @function
fp_stpncpy_byte:
    xor       ecx, ecx
.Lcopy:
    cmp       rcx, rdx
    je        .Lcopied
    movzx     eax, byte ptr [rsi + rcx]
    test      eax, eax
    jz        .Lcopied
    mov       [rdi + rcx], al
    inc       rcx
    jmp       .Lcopy

.Lcopied:
    lea       rax, [rdi + rcx]
.Lpad:
    cmp       rcx, rdx
    je        .Lreturn
    mov       byte ptr [rdi + rcx], 0
    inc       rcx
    jmp       .Lpad
.Lreturn:
    ret
    .size     fp_stpncpy_byte, . - fp_stpncpy_byte

    .section  .note.GNU-stack, "", @progbits
