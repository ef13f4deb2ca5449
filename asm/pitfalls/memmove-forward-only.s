# void *memmove(void *d, const void *s, size_t n): memcpy under another name.
#
# Finding: wrong-result
#
# When d lies inside the source, a forward copy overwrites bytes before it has
# read them, and the first d - s bytes repeat to the end. memmove/byte copies
# backward in that case.
#
# rdi  d      rsi  s      rdx  n      rcx  index

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_memmove_forward_only
    .type     fp_pitfall_memmove_forward_only, @function
fp_pitfall_memmove_forward_only:
    mov       rax, rdi
    xor       ecx, ecx                  # wrong: always starts at the front
.Lnext_byte:
    cmp       rcx, rdx
    je        .Lreturn
    movzx     r8d, byte ptr [rsi + rcx]
    mov       [rdi + rcx], r8b
    inc       rcx
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size fp_pitfall_memmove_forward_only, .-fp_pitfall_memmove_forward_only

    .section  .note.GNU-stack, "", @progbits
