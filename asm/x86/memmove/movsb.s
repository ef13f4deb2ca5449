# void *memmove(void *d, const void *s, size_t n): the processor's own copy.
#
# rep movsb copies ecx bytes from esi to edi, downward if the direction flag is
# set. That is needed only when d lies inside the source: d - s < n, unsigned.
# Every function may assume the flag clear, so it must be cleared again.
#
# edi  cursor in d      esi  cursor in s      ecx  bytes left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_memmove_movsb
    .type     fp_memmove_movsb, @function
fp_memmove_movsb:
    push      esi
    push      edi
    mov       edi, [esp + 12]
    mov       esi, [esp + 16]
    mov       ecx, [esp + 20]
    mov       eax, edi
    mov       edx, edi
    sub       edx, esi
    cmp       edx, ecx
    jae       .Lcopy
    lea       esi, [esi + ecx - 1]
    lea       edi, [edi + ecx - 1]
    std
.Lcopy:
    rep movsb
    cld
    pop       edi
    pop       esi
    ret
    .size     fp_memmove_movsb, . - fp_memmove_movsb

    .section  .note.GNU-stack, "", @progbits
