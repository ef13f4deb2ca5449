# wchar_t *wcpncpy(wchar_t *d, const wchar_t *s, size_t n): measure, copy, pad.
#
# This is stpncpy/sse2 with its counts scaled to bytes. Scaling is safe here,
# unlike in wcsnlen, because d really holds n units.

    .intel_syntax noprefix
    .text
    .globl    fp_wcpncpy_sse2
    .type     fp_wcpncpy_sse2, @function
fp_wcpncpy_sse2:
    push      rdx
    push      rdi
    push      rsi                       # three pushes align the stack
    mov       rdi, rsi
    mov       rsi, rdx
    call      fp_wcsnlen_sse2
    pop       rsi
    pop       rdi
    sub       [rsp], rax                # units of padding
    lea       rdx, [rax * 4]
    call      fp_mempcpy_sse2
    mov       rdi, rax
    xor       esi, esi
    pop       rdx
    shl       rdx, 2
    jmp       fp_memset_sse2
    .size     fp_wcpncpy_sse2, . - fp_wcpncpy_sse2

    .section  .note.GNU-stack, "", @progbits
