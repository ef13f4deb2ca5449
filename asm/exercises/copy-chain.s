# char *stpecpy(char *d, const char *s, char *end)
#
# rax  cursor in d      rsi  cursor in s
# rdx  end

    .intel_syntax noprefix
    .globl   my_stpecpy
my_stpecpy:
    mov      rax, rdi
.Lnext_byte:
    movzx    ecx, byte ptr [rsi]
    mov      [rax], cl
    test     ecx, ecx
    jz       .Lreturn
    inc      rsi
    inc      rax
    jmp      .Lnext_byte
.Lreturn:
    ret
