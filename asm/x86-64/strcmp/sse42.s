# int strcmp(const char *a, const char *b): 16 bytes a step with pcmpistri.
#
# One SSE4.2 instruction finds both the first difference and the terminator.
# But it loads 16 bytes regardless, and two strings cannot both be aligned. So
# blocks run only while both fit in their pages, and single bytes step over
# each boundary.
#
# rdi  cursor in a      rsi  cursor in b
# edx  room before the nearer boundary

    .intel_syntax noprefix
    .text
    .globl    fp_strcmp_sse42
    .type     fp_strcmp_sse42, @function
fp_strcmp_sse42:
.Lmeasure_room:
    mov       eax, edi
    mov       ecx, esi
    and       eax, 4095
    and       ecx, 4095
    cmp       eax, ecx
    cmovb     eax, ecx
    mov       edx, 4096
    sub       edx, eax
.Lnext_block:
    sub       edx, 16
    jb        .Lone_byte
    movdqu    xmm0, [rdi]
    pcmpistri xmm0, [rsi], 0x18         # unsigned bytes, equal each, negated
    jc        .Ldiffer                  # CF: they differ at index ecx
    jz        .Lequal                   # ZF: b ends in this block
    add       rdi, 16
    add       rsi, 16
    jmp       .Lnext_block

.Ldiffer:
    add       rdi, rcx
    add       rsi, rcx
.Lone_byte:
    movzx     eax, byte ptr [rdi]
    movzx     ecx, byte ptr [rsi]
    sub       eax, ecx
    jnz       .Lreturn
    inc       rdi
    inc       rsi
    test      ecx, ecx
    jnz       .Lmeasure_room
.Lequal:
    xor       eax, eax
.Lreturn:
    ret
    .size     fp_strcmp_sse42, . - fp_strcmp_sse42

    .section  .note.GNU-stack, "", @progbits
