# wchar_t *wcpcpy(wchar_t *d, const wchar_t *s): wcslen/sse2, then a byte copy.
#
# Units matter only to the search. mempcpy ends one unit past the terminator.

    .intel_syntax noprefix
    .text
    .globl    fp_wcpcpy_sse2
    .type     fp_wcpcpy_sse2, @function
fp_wcpcpy_sse2:
    push      rdi
    push      rsi
    sub       rsp, 8                    # calls need a 16-aligned stack
    mov       rdi, rsi
    call      fp_wcslen_sse2
    mov       rsi, [rsp + 8]
    mov       rdi, [rsp + 16]
    lea       rdx, [rax * 4 + 4]
    call      fp_mempcpy_sse2
    add       rsp, 24
    sub       rax, 4
    ret
    .size     fp_wcpcpy_sse2, . - fp_wcpcpy_sse2

    .section  .note.GNU-stack, "", @progbits
