/** Helpers that compilers call of their own accord, and that a real link would take from the compiler or the C library. */
import { SUPPLIED } from '../objects/link/resolve.ts';
import type { ObjectFile } from '../objects/object.ts';
import type { Bits } from '../x86/registers.ts';

/** Adds the number of ones in a 32-bit value to eax, by summing ever wider fields. */
const addingOnes = (value: string): string => `mov ecx, ${value};
  mov edx, ecx; shr edx, 1; and edx, 0x55555555; sub ecx, edx;
  mov edx, ecx; shr edx, 2; and edx, 0x33333333; and ecx, 0x33333333; add ecx, edx;
  mov edx, ecx; shr edx, 4; add ecx, edx; and ecx, 0x0f0f0f0f; imul ecx, ecx, 0x01010101; shr ecx, 24; add eax, ecx;`;

/** Gives the address of a pointer to glibc's table, which has an entry for each value from -128 to 255. */
function caseTable(first: number, change: number): Record<Bits, string> {
  const entries = Array.from({ length: 384 }, (_, index) => {
    const value = index < 127 ? index + 128 : index - 128;
    return value >= first && value < first + 26 ? value + change : value;
  });
  const data = (pointer: string) => `.section .rodata; .balign 8; 1: ${pointer} 2f + 512; 2: .long ${entries.join()}`;
  return { 64: `lea rax, [rip + 1f]; ret; ${data('.quad')}`, 32: `lea eax, [1f]; ret; ${data('.long')}` };
}

/** By name, in Intel syntax. A smashed cookie ends the program, as it does on Windows. */
const HELPERS = new Map<string, Partial<Record<Bits, string>>>([
  ['__security_check_cookie', { 64: 'cmp rcx, [rip + __security_cookie]; jne 1f; ret; 1: ud2' }],
  ['@__security_check_cookie@4', { 32: 'cmp ecx, [___security_cookie]; jne 1f; ret; 1: ud2' }],
  ['__popcountsi2', { 32: `xor eax, eax; ${addingOnes('[esp + 4]')} ret` }],
  [
    '__popcountdi2',
    {
      64: `xor eax, eax; ${addingOnes('edi')} shr rdi, 32; ${addingOnes('edi')} ret`,
      32: `xor eax, eax; ${addingOnes('[esp + 4]')} ${addingOnes('[esp + 8]')} ret`,
    },
  ],
  ['__ctzdi2', { 32: 'bsf eax, [esp + 4]; jnz 1f; bsf eax, [esp + 8]; add eax, 32; 1: ret' }],
  ['__clzdi2', { 32: 'bsr eax, [esp + 8]; jnz 1f; bsr eax, [esp + 4]; xor eax, 63; ret; 1: xor eax, 31; ret' }],
  ['__ctype_tolower_loc', caseTable(0x41, 0x20)],
  ['__ctype_toupper_loc', caseTable(0x61, -0x20)],
]);

export async function runtimeHelper(name: string, bits: Bits): Promise<ObjectFile | undefined> {
  const body = HELPERS.get(name)?.[bits];
  if (body === undefined) return undefined;
  const { assembleSource } = await import('../assembler/assemble.ts');
  const source = `.intel_syntax noprefix\n.text\n.globl helper\nhelper:\n${body.replaceAll(';', '\n')}\n`;
  const { object } = await assembleSource(source, { file: SUPPLIED, bits, syntax: 'intel' });
  return {
    ...object,
    sections: object.sections.map((section) => ({ ...section, lines: [] })),
    symbols: object.symbols.map((symbol) => (symbol.name === 'helper' ? { ...symbol, name } : symbol)),
  };
}
