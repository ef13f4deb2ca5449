/** A strlen with more code in its loop, and after it. */
export const scan = (inLoop: string, after = '') =>
  `xor eax, eax; xor r8d, r8d; 1: cmp byte ptr [rdi + rax], 0; je 2f; inc rax; ${inLoop}; jmp 1b; 2: ${after}; ret`;

export const SKIPS_A_BYTE = scan('cmp rax, 5000; jne 3f; inc rax; 3: nop');
