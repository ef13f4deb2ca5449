# void *memmove(void *d, const void *s, size_t n): 8 bytes a step.
#
# It copies backward when d lies inside the source: d - s < n, unsigned. A word
# is loaded whole before it is stored, so even an overlap of less than a word
# is safe. The last few bytes go singly.
#
# rdi  d, advancing if forward      rsi  s, likewise      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_memmove_word
    .type     fp_memmove_word, @function
fp_memmove_word:
    mov       rax, rdi
    mov       rcx, rdi
    sub       rcx, rsi
    cmp       rcx, rdx
    jb        .Lbackward_word

.Lforward_word:
    cmp       rdx, 8
    jb        .Lforward_byte
    mov       rcx, [rsi]
    mov       [rdi], rcx
    add       rsi, 8
    add       rdi, 8
    sub       rdx, 8
    jmp       .Lforward_word
.Lforward_byte:
    sub       rdx, 1
    jb        .Lreturn
    movzx     ecx, byte ptr [rsi]
    mov       [rdi], cl
    inc       rsi
    inc       rdi
    jmp       .Lforward_byte

.Lbackward_word:
    cmp       rdx, 8
    jb        .Lbackward_byte
    sub       rdx, 8
    mov       rcx, [rsi + rdx]
    mov       [rdi + rdx], rcx
    jmp       .Lbackward_word
.Lbackward_byte:
    sub       rdx, 1
    jb        .Lreturn
    movzx     ecx, byte ptr [rsi + rdx]
    mov       [rdi + rdx], cl
    jmp       .Lbackward_byte

.Lreturn:
    ret
    .size     fp_memmove_word, . - fp_memmove_word

    .section  .note.GNU-stack, "", @progbits
