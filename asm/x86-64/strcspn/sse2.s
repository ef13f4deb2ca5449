# size_t strcspn(const char *s, const char *set): strpbrk/sse2, as a length.
#
# strpbrk gives NULL when no byte of s is in the set. The span is then all of
# s, and strlen/sse2 measures it.

    .intel_syntax noprefix
    .text
    .globl    fp_strcspn_sse2
    .type     fp_strcspn_sse2, @function
fp_strcspn_sse2:
    push      rdi                       # also aligns the stack for the call
    call      fp_strpbrk_sse2
    pop       rdi
    test      rax, rax
    jz        .Lall_of_s
    sub       rax, rdi
    ret

.Lall_of_s:
    jmp       fp_strlen_sse2
    .size     fp_strcspn_sse2, . - fp_strcspn_sse2

    .section  .note.GNU-stack, "", @progbits
