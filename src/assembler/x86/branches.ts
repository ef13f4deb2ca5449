import type { Bits } from '../../x86/registers.ts';
import type { Expression } from '../expression.ts';
import type { Encoded } from '../fragments.ts';
import { CONDITION_CODES, usualName } from './mnemonics.ts';

interface Opcodes {
  short?: number[];
  near?: number[];
}

const OPCODES = new Map<string, Opcodes>([
  ['jmp', { short: [0xeb], near: [0xe9] }],
  ['call', { near: [0xe8] }],
  ['xbegin', { near: [0xc7, 0xf8] }],
  ['loopne', { short: [0xe0] }],
  ['loope', { short: [0xe1] }],
  ['loop', { short: [0xe2] }],
  ['jcxz', { short: [0x67, 0xe3] }],
  ['jecxz', { short: [0xe3] }],
  ['jrcxz', { short: [0xe3] }],
  ...[...CONDITION_CODES].map(([name, code]): [string, Opcodes] => [
    `j${name}`,
    { short: [0x70 + code], near: [0x0f, 0x80 + code] },
  ]),
]);

export const isBranch = (mnemonic: string): boolean => OPCODES.has(usualName(mnemonic));

/** The forms that a direct branch has. Keystone gets far targets wrong, so it is never asked. */
export function branchForms(
  mnemonic: string,
  target: Expression,
  prefixes: number[],
  bits: Bits,
): { short?: Encoded; near?: Encoded } {
  const { short, near } = OPCODES.get(mnemonic) ?? {};
  const addressSize = mnemonic === 'jecxz' && bits === 64 ? [0x67] : [];
  const form = (opcode: number[], size: 1 | 4): Encoded => {
    const head = [...prefixes, ...addressSize, ...opcode];
    const bytes = new Uint8Array(head.length + size);
    bytes.set(head);
    return { bytes, fields: [{ offset: head.length, size, value: target, use: 'target' }] };
  };
  return { short: short && form(short, 1), near: near && form(near, 4) };
}
