# void *memmove(void *d, const void *s, size_t n): 4 bytes a step.
#
# It copies backward when d lies inside the source: d - s < n, unsigned. A word
# is loaded whole before it is stored, so even an overlap of less than a word
# is safe. The last few bytes go singly.
#
# eax  d, advancing if forward      esi  s, likewise      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memmove_word
    .type     fp_memmove_word, @function
fp_memmove_word:
    push      esi
    mov       eax, [esp + 8]
    mov       esi, [esp + 12]
    mov       ecx, [esp + 16]
    mov       edx, eax
    sub       edx, esi
    cmp       edx, ecx
    jb        .Lbackward_word

.Lforward_word:
    cmp       ecx, 4
    jb        .Lforward_byte
    mov       edx, [esi]
    mov       [eax], edx
    add       esi, 4
    add       eax, 4
    sub       ecx, 4
    jmp       .Lforward_word
.Lforward_byte:
    sub       ecx, 1
    jb        .Lreturn
    movzx     edx, byte ptr [esi]
    mov       [eax], dl
    inc       esi
    inc       eax
    jmp       .Lforward_byte

.Lbackward_word:
    cmp       ecx, 4
    jb        .Lbackward_byte
    sub       ecx, 4
    mov       edx, [esi + ecx]
    mov       [eax + ecx], edx
    jmp       .Lbackward_word
.Lbackward_byte:
    sub       ecx, 1
    jb        .Lreturn
    movzx     edx, byte ptr [esi + ecx]
    mov       [eax + ecx], dl
    jmp       .Lbackward_byte

.Lreturn:
    mov       eax, [esp + 8]
    pop       esi
    ret
    .size     fp_memmove_word, . - fp_memmove_word

    .section  .note.GNU-stack, "", @progbits
