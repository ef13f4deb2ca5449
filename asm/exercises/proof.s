# int memcmp(const void *a, const void *b,
#            size_t n)
#
# rdi  cursor in a      rsi  cursor in b
# rdx  bytes left

    .intel_syntax noprefix
    .globl   my_memcmp
my_memcmp:
.Lnext_word:
    cmp      rdx, 8
    jb       .Lnext_byte
    xor      eax, eax
    xor      ecx, ecx
    crc32    rax, qword ptr [rdi]
    crc32    rcx, qword ptr [rsi]
    cmp      eax, ecx
    jne      .Lnext_byte
    add      rdi, 8
    add      rsi, 8
    sub      rdx, 8
    jmp      .Lnext_word

.Lnext_byte:
    xor      eax, eax
    sub      rdx, 1
    jb       .Lreturn
    movzx    eax, byte ptr [rdi]
    movzx    ecx, byte ptr [rsi]
    inc      rdi
    inc      rsi
    sub      eax, ecx
    jz       .Lnext_byte
.Lreturn:
    ret
