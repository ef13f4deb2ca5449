import type { Expression } from '../expression.ts';
import type { Register } from './registers.ts';

/** An instruction of any dialect, in Intel's terms and order. */
export interface Instruction {
  mnemonic: string;
  operands: Operand[];
  /** The operand size that an AT&T suffix gave. */
  size?: number;
}

export type Operand = RegisterOperand | Immediate | Memory;

export interface RegisterOperand {
  kind: 'register';
  register: Register;
}

/** A number, or the target of a direct branch. */
export interface Immediate {
  kind: 'immediate';
  value: Expression;
  size?: number;
  /** The source asked for this form, whatever the value. */
  form?: 'short' | 'long';
}

export interface Memory {
  kind: 'memory';
  size?: number;
  segment?: Register;
  base?: Register;
  index?: Register;
  scale: number;
  displacement: Expression;
  form?: 'short' | 'long';
}

export const registerOperand = (register: Register): RegisterOperand => ({ kind: 'register', register });

export const registerOf = (operand: Operand | undefined): Register | undefined =>
  operand?.kind === 'register' ? operand.register : undefined;

export const memoryOf = ({ operands }: Instruction): Memory | undefined =>
  operands.find((operand) => operand.kind === 'memory');

export const sizeOf = (operand: Operand | undefined): number | undefined =>
  operand?.kind === 'register' ? operand.register.size : operand?.size;

/** Every register named, in addresses too. */
export function registersOf({ operands }: Instruction): Register[] {
  return operands
    .flatMap((operand) => (operand.kind === 'memory' ? [operand.base, operand.index] : registerOf(operand)))
    .filter((each) => each !== undefined);
}

/** By size in bytes, as Keystone and messages name them. */
export const SIZE_NAMES = new Map([
  [1, 'byte'],
  [2, 'word'],
  [4, 'dword'],
  [8, 'qword'],
  [10, 'xword'],
  [16, 'xmmword'],
  [32, 'ymmword'],
]);
