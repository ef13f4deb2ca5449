# void *memchr(const void *s, int c, size_t n): 4 bytes a step in a register.
#
# Xor with four copies of c turns each match into a zero byte, which the test
# of strlen/bithack finds. The object may end at the match whatever n says, so
# words are loaded only from multiples of 4, where they cannot cross a page.
#
# eax  cursor      ebx  c in every byte      esi  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memchr_bithack
    .type     fp_memchr_bithack, @function
fp_memchr_bithack:
    push      ebx
    push      esi
    mov       eax, [esp + 12]
    movzx     ebx, byte ptr [esp + 16]
    mov       esi, [esp + 20]
    imul      ebx, ebx, 0x01010101
.Lchoose_step:
    test      al, 3
    jnz       .Lone_byte
.Lnext_word:
    cmp       esi, 4
    jb        .Lone_byte
    mov       edx, [eax]
    xor       edx, ebx
    lea       ecx, [edx - 0x01010101]
    not       edx
    and       ecx, edx
    and       ecx, 0x80808080
    jnz       .Lfound_in_word
    add       eax, 4
    sub       esi, 4
    jmp       .Lnext_word

.Lone_byte:
    test      esi, esi
    jz        .Lnone
    cmp       [eax], bl
    je        .Lreturn
    inc       eax
    dec       esi
    jmp       .Lchoose_step

.Lfound_in_word:
    bsf       ecx, ecx
    shr       ecx, 3                    # from bit to byte
    add       eax, ecx
    jmp       .Lreturn

.Lnone:
    xor       eax, eax
.Lreturn:
    pop       esi
    pop       ebx
    ret
    .size     fp_memchr_bithack, . - fp_memchr_bithack

    .section  .note.GNU-stack, "", @progbits
