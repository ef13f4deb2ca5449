# size_t strlen(const char *s): 16 bytes a step with SSE4.2's pcmpistri.
#
# pcmpistri treats each operand as a string that ends at its first zero. In
# "equal each" mode, two lanes that are both past the end count as equal, so
# against an empty string the first equal lane is the terminator.
#
# It loads all 16 bytes regardless, so blocks must be aligned. And it would
# stop at a zero before s, so the bytes up to the first boundary go singly.
#
# rdi  s      rax  cursor      ecx  index of the terminator in its block

    .intel_syntax noprefix
    .text
    .globl    fp_strlen_sse42
    .type     fp_strlen_sse42, @function
fp_strlen_sse42:
    mov       rax, rdi
    pxor      xmm0, xmm0                # the empty string
.Lalign:
    test      al, 15
    jz        .Lnext_block
    cmp       byte ptr [rax], 0
    je        .Lfound
    inc       rax
    jmp       .Lalign

.Lnext_block:
    pcmpistri xmm0, [rax], 0x08         # unsigned bytes, equal each
    lea       rax, [rax + 16]           # keeps the flags
    jnz       .Lnext_block              # ZF: the block holds a zero
    lea       rax, [rax + rcx - 16]
.Lfound:
    sub       rax, rdi
    ret
    .size     fp_strlen_sse42, . - fp_strlen_sse42

    .section  .note.GNU-stack, "", @progbits
