# wchar_t *wmemset(wchar_t *d, wchar_t c, size_t n): one string instruction.
#
# rep stosd stores eax at rdi, rcx times. It goes forward, since the direction
# flag is clear at every call, and with a count of 0 it touches nothing.

    .intel_syntax noprefix
    .text
    .globl    fp_wmemset_stosd
    .type     fp_wmemset_stosd, @function
fp_wmemset_stosd:
    mov       r8, rdi
    mov       eax, esi
    mov       rcx, rdx
    rep       stosd
    mov       rax, r8
    ret
    .size     fp_wmemset_stosd, . - fp_wmemset_stosd

    .section  .note.GNU-stack, "", @progbits
