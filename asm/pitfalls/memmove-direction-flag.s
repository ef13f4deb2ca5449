# void *memmove(void *d, const void *s, size_t n): std without cld.
#
# Finding: abi-violation
#
# A backward copy returns with the direction flag still set. The next string
# instruction anywhere in the program then runs backward as well.
# memmove/movsb clears the flag again.
#
# rdi  cursor in d      rsi  cursor in s      rcx  bytes left

    .intel_syntax noprefix
    .text
    .globl    fp_pitfall_memmove_direction_flag
    .type     fp_pitfall_memmove_direction_flag, @function
fp_pitfall_memmove_direction_flag:
    mov       rax, rdi
    mov       rcx, rdx
    mov       rdx, rdi
    sub       rdx, rsi
    cmp       rdx, rcx
    jae       .Lcopy
    lea       rsi, [rsi + rcx - 1]
    lea       rdi, [rdi + rcx - 1]
    std                                 # wrong: never cleared
.Lcopy:
    rep movsb
    ret
    .size fp_pitfall_memmove_direction_flag, .-fp_pitfall_memmove_direction_flag

    .section  .note.GNU-stack, "", @progbits
