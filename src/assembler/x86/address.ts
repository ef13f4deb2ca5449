import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import { binary, type Expression, number } from '../expression.ts';
import type { Memory } from './instruction.ts';
import { isStackPointer, type Register } from './registers.ts';

export interface ScaledRegister {
  register: Register;
  /** Undefined when the source gave none. */
  scale?: bigint;
}

export type Address = Pick<Memory, 'base' | 'index' | 'scale'>;

/** Takes the registers out of an address that is written as a sum. */
export function splitAddress(
  sum: Expression,
  assembly: Assembly,
): { registers: ScaledRegister[]; displacement: Expression } {
  if (sum.kind === 'register') return { registers: [{ register: sum.register }], displacement: number(0) };
  if (sum.kind === 'modified') {
    const { registers, displacement } = splitAddress(sum.operand, assembly);
    return { registers, displacement: { ...sum, operand: displacement } };
  }
  if (sum.kind !== 'binary') return { registers: [], displacement: sum };
  const [left, right] = [splitAddress(sum.left, assembly), splitAddress(sum.right, assembly)];
  const displacement = binary(sum.operation, left.displacement, right.displacement);
  const registers = [...left.registers, ...right.registers];
  if (!registers.length || sum.operation === 'add' || (sum.operation === 'subtract' && !right.registers.length)) {
    return { registers, displacement };
  }
  if (sum.operation !== 'multiply' || (left.registers.length && right.registers.length)) {
    throw new InputError('a register in an address can only be added, or multiplied by a constant');
  }
  const factor = assembly.constant(left.registers.length ? right.displacement : left.displacement);
  return { registers: registers.map((each) => ({ ...each, scale: (each.scale ?? 1n) * factor })), displacement };
}

/** The first register without a scale is the base. */
export function chooseBaseAndIndex(registers: ScaledRegister[]): Address {
  const plain = registers.find((each) => each.scale === undefined);
  const base = plain ?? (registers.length > 1 ? registers.find((each) => each.scale === 1n) : undefined);
  const [index, extra] = registers.filter((each) => each !== base);
  if (extra) throw new InputError('an address can hold two registers at most, and only one of them scaled');
  const scale = Number(index?.scale ?? 1n);
  const mustSwap = index && scale === 1 && (isStackPointer(index.register) || base?.register.kind === 'vector');
  if (mustSwap) return { base: index.register, index: base?.register, scale };
  return { base: base?.register, index: index?.register, scale };
}

export function checkAddress({ base, index, scale }: Address): void {
  if (![1, 2, 4, 8].includes(scale)) throw new InputError(`the scale must be 1, 2, 4 or 8, not ${scale}`);
  const isWide = (each: Register): boolean => each.kind === 'general' && each.size >= 4;
  if (base && !isWide(base) && (base.kind !== 'pointer' || index)) {
    throw new InputError(`${base.name} cannot be the base of this address`);
  }
  if (!index || index.kind === 'vector') return;
  if (!isWide(index) || isStackPointer(index)) throw new InputError(`${index.name} cannot be the index of an address`);
  if (base && base.size !== index.size) {
    throw new InputError(`${base.name} and ${index.name} differ in size, so they cannot form an address`);
  }
}
