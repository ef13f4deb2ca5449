# wchar_t *wcpncpy(wchar_t *d, const wchar_t *s, size_t n): one unit a step.
#
# It writes exactly n units: the string, then zeros. It returns the address of
# the first zero, or d + n if the string left no room for one.
#
# edi  cursor in d      edx  cursor in s      ecx  units left

    .intel_syntax noprefix
    .code32
    .text
    .globl    fp_wcpncpy_unit
    .type     fp_wcpncpy_unit, @function
fp_wcpncpy_unit:
    push      edi
    mov       edi, [esp + 8]
    mov       edx, [esp + 12]
    mov       ecx, [esp + 16]
.Lcopy:
    test      ecx, ecx
    jz        .Lpad
    mov       eax, [edx]
    test      eax, eax
    jz        .Lpad
    mov       [edi], eax
    add       edx, 4
    add       edi, 4
    dec       ecx
    jmp       .Lcopy

.Lpad:
    mov       edx, edi
    xor       eax, eax
    rep stosd
    mov       eax, edx
    pop       edi
    ret
    .size     fp_wcpncpy_unit, . - fp_wcpncpy_unit

    .section  .note.GNU-stack, "", @progbits
