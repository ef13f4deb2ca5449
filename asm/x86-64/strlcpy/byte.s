# size_t strlcpy(char *d, const char *s, size_t size): one byte a step.
#
# It copies what fits, and terminates it unless size is 0. The result is the
# whole length of s, so the count goes on after the copy has stopped.
#
# rdi  d      rsi  s      rdx  index of d's last byte      rax  index

    .intel_syntax noprefix
    .text
    .globl    fp_strlcpy_byte
    .type     fp_strlcpy_byte, @function
fp_strlcpy_byte:
    xor       eax, eax
    sub       rdx, 1
    jb        .Lcount                   # no room even for a terminator
.Lcopy:
    cmp       rax, rdx
    je        .Lterminate
    movzx     ecx, byte ptr [rsi + rax]
    test      ecx, ecx
    jz        .Lterminate
    mov       [rdi + rax], cl
    inc       rax
    jmp       .Lcopy

.Lterminate:
    mov       byte ptr [rdi + rax], 0
.Lcount:
    cmp       byte ptr [rsi + rax], 0
    je        .Lreturn
    inc       rax
    jmp       .Lcount
.Lreturn:
    ret
    .size     fp_strlcpy_byte, . - fp_strlcpy_byte

    .section  .note.GNU-stack, "", @progbits
