# void *memchr(const void *s, int c, size_t n): 8 bytes a step in a register.
#
# Xor with eight copies of c turns each match into a zero byte, which the test
# of strlen/bithack finds. The object may end at the match whatever n says, so
# words are loaded only from multiples of 8, where they cannot cross a page.
#
# rdi  cursor      rsi  c in every byte      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_memchr_bithack
    .type     fp_memchr_bithack, @function
fp_memchr_bithack:
    movabs    r8, 0x0101010101010101
    movabs    r9, 0x8080808080808080
    movzx     esi, sil
    imul      rsi, r8
.Lchoose_step:
    test      dil, 7
    jnz       .Lone_byte
.Lnext_word:
    cmp       rdx, 8
    jb        .Lone_byte
    mov       rax, [rdi]
    xor       rax, rsi
    mov       rcx, rax
    sub       rax, r8
    not       rcx
    and       rax, rcx
    and       rax, r9
    jnz       .Lfound_in_word
    add       rdi, 8
    sub       rdx, 8
    jmp       .Lnext_word

.Lone_byte:
    test      rdx, rdx
    jz        .Lnone
    cmp       [rdi], sil
    je        .Lfound
    inc       rdi
    dec       rdx
    jmp       .Lchoose_step

.Lfound_in_word:
    bsf       rax, rax
    shr       eax, 3                    # from bit to byte
    add       rdi, rax
.Lfound:
    mov       rax, rdi
    ret

.Lnone:
    xor       eax, eax
    ret
    .size     fp_memchr_bithack, . - fp_memchr_bithack

    .section  .note.GNU-stack, "", @progbits
