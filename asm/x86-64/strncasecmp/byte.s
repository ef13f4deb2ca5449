# int strncasecmp(const char *a, const char *b, size_t n): one byte a step.
#
# Only A to Z change, and to lower case: folding upward would put the signs
# between Z and a on the wrong side of the letters. One unsigned comparison
# tests both ends of the range, since a byte below A wraps to a huge number.
#
# rdi  a      rsi  b      rdx  n      r8  index

    .intel_syntax noprefix
    .text
    .globl    fp_strncasecmp_byte
    .type     fp_strncasecmp_byte, @function
fp_strncasecmp_byte:
    xor       eax, eax
    xor       r8d, r8d
.Lnext_byte:
    cmp       r8, rdx
    je        .Lreturn
    movzx     eax, byte ptr [rdi + r8]
    lea       r9d, [rax - 'A']
    cmp       r9d, 26
    jae       .La_folded
    add       eax, 0x20
.La_folded:
    movzx     ecx, byte ptr [rsi + r8]
    lea       r9d, [rcx - 'A']
    cmp       r9d, 26
    jae       .Lb_folded
    add       ecx, 0x20
.Lb_folded:
    inc       r8
    sub       eax, ecx
    jnz       .Lreturn
    test      ecx, ecx
    jnz       .Lnext_byte
.Lreturn:
    ret
    .size     fp_strncasecmp_byte, . - fp_strncasecmp_byte

    .section  .note.GNU-stack, "", @progbits
