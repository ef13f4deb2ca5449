# wchar_t *wmemchr(const wchar_t *s, wchar_t c, size_t n): one unit a step.
#
# All 32 bits of c count. n may be huge, so it is counted down, and never
# scaled to bytes or added to s.
#
# rax  cursor      esi  c      rdx  units left

    .intel_syntax noprefix
    .text
    .globl    fp_wmemchr_unit
    .type     fp_wmemchr_unit, @function
fp_wmemchr_unit:
    lea       rax, [rdi - 4]
.Lnext_unit:
    sub       rdx, 1
    jb        .Lnone
    add       rax, 4
    cmp       [rax], esi
    jne       .Lnext_unit
    ret

.Lnone:
    xor       eax, eax
    ret
    .size     fp_wmemchr_unit, . - fp_wmemchr_unit

    .section  .note.GNU-stack, "", @progbits
