# void *memset(void *d, int c, size_t n): merges its tail into a whole word.
#
# Finding: write-out-of-bounds
#
# The last word is loaded, changed in part and stored back. It is aligned, so it
# cannot fault, and the bytes beyond n keep their values, so no canary notices.
# But if another thread writes one of them in between, that write is lost.
#
# rdi  cursor      rsi  c in every byte      rdx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_memset_tail_rewrite
    .type     fp_pitfall_memset_tail_rewrite, @function
fp_pitfall_memset_tail_rewrite:
    mov       rax, rdi
    movzx     esi, sil
    movabs    rcx, 0x0101010101010101
    imul      rsi, rcx
.Lnext:
    test      rdx, rdx
    jz        .Lreturn
    test      dil, 7
    jz        .Laligned
    mov       [rdi], sil
    inc       rdi
    dec       rdx
    jmp       .Lnext

.Laligned:
    cmp       rdx, 8
    jb        .Ltail
    mov       [rdi], rsi
    add       rdi, 8
    sub       rdx, 8
    jmp       .Lnext

.Ltail:
    lea       ecx, [rdx * 8]
    mov       rdx, -1
    shl       rdx, cl                   # 0xff in each byte beyond n
    mov       rcx, [rdi]
    xor       rcx, rsi
    and       rcx, rdx
    xor       rcx, rsi                  # c below n, the old bytes above
    mov       [rdi], rcx                # wrong: stores all 8 bytes
.Lreturn:
    ret
    .size     fp_pitfall_memset_tail_rewrite, . - fp_pitfall_memset_tail_rewrite

    .section  .note.GNU-stack, "", @progbits
