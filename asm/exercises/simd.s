# size_t strlen(const char *s)
#
# rdi  s      rax  cursor

    .intel_syntax noprefix
    .globl   my_strlen
my_strlen:
    mov      rax, rdi
.Lalign:
    test     al, 15
    jz       .Lnext_block
    cmp      byte ptr [rax], 0
    je       .Lfound
    inc      rax
    jmp      .Lalign

    # From here on, rax is a multiple of 16.
.Lnext_block:
    cmp      byte ptr [rax], 0
    je       .Lfound
    inc      rax
    jmp      .Lnext_block

.Lfound:
    sub      rax, rdi
    ret
