    .intel_syntax noprefix
    .globl   my_strlen
my_strlen:
    movabs   r8, 0x0101010101010101
    movabs   r9, 0x8080808080808080
    mov      rax, rdi
.Lalign:
    test     al, 7
    jz       .Lnext_word
    cmp      byte ptr [rax], 0
    je       .Lfound
    inc      rax
    jmp      .Lalign

.Lnext_word:
    mov      rdx, [rax]
    add      rax, 8
    mov      rcx, rdx
    not      rcx
    sub      rdx, r8
    and      rdx, rcx
    and      rdx, r9
    jz       .Lnext_word
    bsf      rdx, rdx
    shr      edx, 3  # from bit to byte
    lea      rax, [rax + rdx - 8]
.Lfound:
    sub      rax, rdi
    ret
