# void *memmove(void *d, const void *s, size_t n): one byte a step.
#
# Copying forward goes wrong only when d lies inside the source, where it would
# overwrite bytes not yet read. One unsigned comparison tells: d - s < n. When
# d is below s, the difference wraps to a huge number.
#
# eax  d, advancing if forward      esi  s, likewise      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memmove_byte
    .type     fp_memmove_byte, @function
fp_memmove_byte:
    push      esi
    mov       eax, [esp + 8]
    mov       esi, [esp + 12]
    mov       ecx, [esp + 16]
    mov       edx, eax
    sub       edx, esi
    cmp       edx, ecx
    jb        .Lbackward
.Lforward:
    sub       ecx, 1
    jb        .Lreturn
    movzx     edx, byte ptr [esi]
    mov       [eax], dl
    inc       esi
    inc       eax
    jmp       .Lforward

.Lbackward:
    movzx     edx, byte ptr [esi + ecx - 1]
    mov       [eax + ecx - 1], dl
    dec       ecx
    jnz       .Lbackward
.Lreturn:
    mov       eax, [esp + 8]
    pop       esi
    ret
    .size     fp_memmove_byte, . - fp_memmove_byte

    .section  .note.GNU-stack, "", @progbits
