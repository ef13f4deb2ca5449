# char *strstr(const char *h, const char *needle): one pair of bytes a step.
#
# The needle is tried at each place in turn, so a search can take the product
# of the lengths. A comparison that meets h's terminator ends the search, since
# there is even less room at any later place.
#
# rax  place in h      rsi  needle      rcx  index in the needle

    .intel_syntax noprefix
    .text
    .globl    fp_strstr_byte
    .type     fp_strstr_byte, @function
fp_strstr_byte:
    lea       rax, [rdi - 1]
.Lnext_place:
    inc       rax
    xor       ecx, ecx
.Lnext_byte:
    movzx     edx, byte ptr [rsi + rcx]
    test      edx, edx
    jz        .Lreturn                  # all of the needle has matched
    movzx     edi, byte ptr [rax + rcx]
    inc       rcx
    cmp       edi, edx
    je        .Lnext_byte
    test      edi, edi
    jnz       .Lnext_place
    xor       eax, eax
.Lreturn:
    ret
    .size     fp_strstr_byte, . - fp_strstr_byte

    .section  .note.GNU-stack, "", @progbits
