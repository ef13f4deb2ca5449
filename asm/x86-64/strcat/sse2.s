# char *strcat(char *d, const char *s): strlen/sse2, then stpcpy/sse2.
#
# Each string is read once, with aligned loads, so neither call crosses a page.

    .intel_syntax noprefix
    .text
    .globl    fp_strcat_sse2
    .type     fp_strcat_sse2, @function
fp_strcat_sse2:
    push      rdi
    push      rsi
    sub       rsp, 8                    # calls need a 16-aligned stack
    call      fp_strlen_sse2
    mov       rsi, [rsp + 8]
    mov       rdi, [rsp + 16]
    add       rdi, rax
    call      fp_stpcpy_sse2
    add       rsp, 16
    pop       rax
    ret
    .size     fp_strcat_sse2, . - fp_strcat_sse2

    .section  .note.GNU-stack, "", @progbits
