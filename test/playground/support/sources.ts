export const strlenNamed = (name, start = -1) => `    .intel_syntax noprefix
    .globl ${name}
${name}:
    mov rax, ${start}
1:  inc rax
    cmp byte ptr [rdi + rax], 0
    jne 1b
    ret
`;

export const RIGHT = strlenNamed('my_strlen');
/** It skips the first byte, so it is wrong for the empty string. */
export const WRONG = strlenNamed('my_strlen', 0);
