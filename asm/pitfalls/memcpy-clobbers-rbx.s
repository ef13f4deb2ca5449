# void *memcpy(void *d, const void *s, size_t n): borrows rbx and keeps it.
#
# Finding: abi-violation
#
# The copy is perfect. But rbx belongs to the caller, which goes wrong later
# and elsewhere, and only if the compiler happened to keep something there.
# Push and pop it, or use a scratch register as memcpy/byte does.
#
# rdi  d      rsi  s      rdx  n      rbx  index

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_memcpy_clobbers_rbx
    .type     fp_pitfall_memcpy_clobbers_rbx, @function
fp_pitfall_memcpy_clobbers_rbx:
    mov       rax, rdi
    xor       ebx, ebx                  # wrong: not saved
.Lnext_byte:
    cmp       rbx, rdx
    je        .Lreturn
    movzx     ecx, byte ptr [rsi + rbx]
    mov       [rdi + rbx], cl
    inc       rbx
    jmp       .Lnext_byte
.Lreturn:
    ret
    .size     fp_pitfall_memcpy_clobbers_rbx, . - fp_pitfall_memcpy_clobbers_rbx

    .section  .note.GNU-stack, "", @progbits
