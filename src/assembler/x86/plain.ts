import { SIZE_NAMES } from './instruction.ts';
import type { Register } from './registers.ts';

/**
 * An instruction as Keystone gets it. Its numbers are positive stand-ins that only select a width, so that
 * one encoding serves every value; the real ones are stored over them afterwards.
 */
export interface PlainInstruction {
  mnemonic: string;
  operands: PlainOperand[];
}

export type PlainOperand =
  | { kind: 'register'; register: Register }
  | { kind: 'immediate'; value: bigint }
  | { kind: 'memory'; size?: number; base?: Register; index?: Register; scale: number; displacement: bigint };

export const STAND_INS = { 1: 0x11n, 2: 0x1122n, 4: 0x11223344n, 8: 0x1122334455667708n } as const;

const hex = (value: bigint): string => `0x${value.toString(16)}`;

function operandText(operand: PlainOperand): string {
  if (operand.kind === 'immediate') return hex(operand.value);
  if (operand.kind === 'register') return operand.register.name.replace(/^st(\d)/, 'st($1)');
  const { size, base, index, scale, displacement } = operand;
  const terms = [base?.name, index && `${index.name}*${scale}`, displacement && hex(displacement)].filter(Boolean);
  return `${size ? `${SIZE_NAMES.get(size)} ptr ` : ''}[${terms.join('+')}]`;
}

export function plainText({ mnemonic, operands }: PlainInstruction): string {
  return `${mnemonic} ${operands.map(operandText).join(', ')}`.trim();
}
