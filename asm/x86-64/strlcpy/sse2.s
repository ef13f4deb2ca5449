# size_t strlcpy(char *d, const char *s, size_t size): strlen, then memcpy.
#
# The result is the whole length of s, so that must be measured in any case.
# After that, the number of bytes to copy is known: min(length, size - 1).

    .intel_syntax noprefix
    .text
    .globl    fp_strlcpy_sse2
    .type     fp_strlcpy_sse2, @function
fp_strlcpy_sse2:
    push      rdi
    push      rsi
    push      rdx                       # three pushes align the stack
    mov       rdi, rsi
    call      fp_strlen_sse2
    pop       rdx
    pop       rsi
    pop       rdi
    sub       rdx, 1
    jb        .Lreturn                  # no room even for a terminator
    cmp       rdx, rax
    cmova     rdx, rax
    mov       byte ptr [rdi + rdx], 0
    push      rax                       # also aligns the stack for the call
    call      fp_memcpy_sse2
    pop       rax
.Lreturn:
    ret
    .size     fp_strlcpy_sse2, . - fp_strlcpy_sse2

    .section  .note.GNU-stack, "", @progbits
