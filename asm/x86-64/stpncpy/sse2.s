# char *stpncpy(char *d, const char *s, size_t n): measure, copy and pad.
#
# With len = strnlen(s, n), it is memset(mempcpy(d, s, len), 0, n - len). memset
# returns its first argument, which is the very address that stpncpy owes.

    .intel_syntax noprefix
    .text
    .globl    fp_stpncpy_sse2
    .type     fp_stpncpy_sse2, @function
fp_stpncpy_sse2:
    push      rdx
    push      rdi
    push      rsi                       # three pushes align the stack
    mov       rdi, rsi
    mov       rsi, rdx
    call      fp_strnlen_sse2
    pop       rsi
    pop       rdi
    sub       [rsp], rax                # n - len
    mov       rdx, rax
    call      fp_mempcpy_sse2
    mov       rdi, rax
    xor       esi, esi
    pop       rdx
    jmp       fp_memset_sse2
    .size     fp_stpncpy_sse2, . - fp_stpncpy_sse2

    .section  .note.GNU-stack, "", @progbits
