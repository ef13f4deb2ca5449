import { InputError } from '../errors.ts';
import { FinalError } from './statement.ts';

export const signed = (value: bigint): bigint => BigInt.asIntN(64, value);
const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);

function divisor(value: bigint): bigint {
  if (value === 0n) throw new InputError('division by zero');
  return value;
}

function shiftCount(value: bigint): bigint {
  if (value < 0n || value > 63n) throw new InputError(`cannot shift by ${value}`);
  return value;
}

const OPERATIONS = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / divisor(b),
  remainder: (a, b) => a % divisor(b),
  divideUnsigned: (a, b) => unsigned(a) / unsigned(divisor(b)),
  remainderUnsigned: (a, b) => unsigned(a) % unsigned(divisor(b)),
  shiftLeft: (a, b) => a << shiftCount(b),
  shiftRight: (a, b) => unsigned(a) >> shiftCount(b),
  shiftRightSigned: (a, b) => a >> shiftCount(b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  orNot: (a, b) => a | ~b,
  both: (a, b) => BigInt(a !== 0n && b !== 0n),
  either: (a, b) => BigInt(a !== 0n || b !== 0n),
  justOne: (a, b) => BigInt((a !== 0n) !== (b !== 0n)),
  // A true comparison is 1 in NASM, and a mask of all ones in GNU as.
  equal: (a, b) => BigInt(a === b),
  unequal: (a, b) => BigInt(a !== b),
  less: (a, b) => BigInt(a < b),
  atMost: (a, b) => BigInt(a <= b),
  greater: (a, b) => BigInt(a > b),
  atLeast: (a, b) => BigInt(a >= b),
  equalMask: (a, b) => -BigInt(a === b),
  unequalMask: (a, b) => -BigInt(a !== b),
  lessMask: (a, b) => -BigInt(a < b),
  atMostMask: (a, b) => -BigInt(a <= b),
  greaterMask: (a, b) => -BigInt(a > b),
  atLeastMask: (a, b) => -BigInt(a >= b),
} satisfies Record<string, (a: bigint, b: bigint) => bigint>;

export type Operation = keyof typeof OPERATIONS;

/** Both assemblers calculate in 64 bits. */
export function calculate(operation: Operation, left: bigint, right: bigint): bigint {
  return signed(OPERATIONS[operation](signed(left), signed(right)));
}

export function fitsSigned(value: bigint, size: number): boolean {
  return BigInt.asIntN(size * 8, value) === value;
}

/** Whether the bits above `size` bytes are all alike, as in 255 and in ~128 for one byte. */
export function fitsTruncated(value: bigint, size: number): boolean {
  return BigInt.asIntN(size * 8 + 1, value) === value;
}

export function tooLarge(value: bigint, size: number, isSigned: boolean): InputError {
  const text = value < 0n ? `-0x${(-value).toString(16)}` : `0x${value.toString(16)}`;
  return new FinalError(`${text.slice(0, 40)} does not fit in ${size * 8} bits${isSigned ? ' with a sign' : ''}`);
}

/** Stores a little-endian number, which must fit. */
export function store(bytes: Uint8Array, offset: number, size: number, value: bigint, isSigned = false): void {
  if (!(isSigned ? fitsSigned : fitsTruncated)(value, size)) throw tooLarge(value, size, isSigned);
  for (let i = 0; i < size; i++) bytes[offset + i] = Number((value >> BigInt(8 * i)) & 0xffn);
}
