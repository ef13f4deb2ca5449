import { unitIn } from '../contracts/case.ts';
import { InputError } from '../errors.ts';
import type { IntegerType } from '../signature/integers.ts';
import type { Bits } from '../x86/registers.ts';
import { isPrintable, parseText } from './text.ts';

const INTEGER = /^([-+]?)(0x[\da-f]{1,32}|0b[01]{1,64}|\d{1,40})$/i;

/** Decimal, hexadecimal or binary; undefined for anything else. */
export function integerOf(text: string): bigint | undefined {
  const [, sign, digits] = INTEGER.exec(text.replace(/(?<=[\da-f])_(?=[\da-f])/gi, '')) ?? [];
  return digits === undefined ? undefined : BigInt(digits) * (sign === '-' ? -1n : 1n);
}

export function parseCount(text: string, most: number): number {
  const value = integerOf(text);
  if (value === undefined || value < 0n || value > most) {
    throw new InputError(`expected a whole number from 0 to ${most}, not "${text}"`);
  }
  return Number(value);
}

function fitted(value: bigint, bits: number, text: string): bigint {
  if (BigInt.asIntN(bits, value) !== value && BigInt.asUintN(bits, value) !== value) {
    throw new InputError(`${text} does not fit in ${bits} bits`);
  }
  return BigInt.asUintN(bits, value);
}

const sizeMax = (bits: Bits): bigint => (1n << BigInt(bits)) - 1n;

/** A number, or SIZE_MAX less a number. A negative one wraps, as in C. */
export function parseSize(text: string, bits: Bits): bigint {
  const less = /^SIZE_MAX(-\d{1,20})?$/.exec(text);
  const value = less ? sizeMax(bits) + BigInt(less[1] ?? 0) : integerOf(text);
  if (value === undefined) throw new InputError(`expected a number or SIZE_MAX, not "${text}"`);
  return fitted(value, bits, text);
}

export function formatSize(value: bigint, bits: Bits): string {
  const less = sizeMax(bits) - value;
  if (less < 100_000n) return less === 0n ? 'SIZE_MAX' : `SIZE_MAX-${less}`;
  return value < 1n << 28n ? `${value}` : `0x${value.toString(16)}`;
}

/** A number, or one character or escape. Quotes make a digit a character. */
export function parseChar(text: string, unit: number): bigint {
  const value = integerOf(text);
  if (value !== undefined) return fitted(value, 32, text);
  const bytes = parseText(text.replace(/^'(.+)'$/s, '$1'), unit);
  if (bytes.length !== unit)
    throw new InputError(`expected a number or one ${unit === 1 ? 'byte' : 'character'}, not "${text}"`);
  return BigInt(unitIn(bytes, 0, unit));
}

/** For one byte, also a character. */
export function parseInteger(text: string, { bits }: IntegerType): bigint {
  const value = integerOf(text) ?? (bits === 8 ? parseChar(text, 1) : parseSize(text, bits === 64 ? 64 : 32));
  return fitted(value, bits, text);
}

/** A negative number is written as its bits, since it would look like an option. */
export function formatInteger(value: bigint, { bits }: IntegerType): string {
  return value >= 0n && value < 1n << 24n ? `${value}` : `0x${BigInt.asUintN(bits, value).toString(16)}`;
}

export function formatChar(value: number): string {
  const letter = isPrintable(value) ? String.fromCharCode(value) : '';
  if (/[A-Za-z]/.test(letter)) return letter;
  return value === 0 ? '0' : `0x${value.toString(16)}`;
}
