import { unitIn, unitMask, unitsToBytes } from '../contracts/case.ts';
import { InputError } from '../errors.ts';

const NAMED: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const PIECE = /\\(?:x[\da-fA-F]{1,2}|[0-7]{1,3}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.?)|[^\\]+/gs;

function encode(text: string, unit: number): ArrayLike<number> & Iterable<number> {
  if (unit === 1) return new TextEncoder().encode(text);
  if (unit === 2) return Array.from({ length: text.length }, (_, index) => text.charCodeAt(index));
  return Array.from(text, (letter) => letter.codePointAt(0) as number);
}

function unitsOfEscape(piece: string, unit: number): Iterable<number> {
  const [, letter = ''] = piece;
  if (Object.hasOwn(NAMED, letter)) return [NAMED[letter]];
  if (/^[\\'"?]$/.test(letter)) return [letter.charCodeAt(0)];
  const value = /\d/.test(letter) ? Number.parseInt(piece.slice(1), 8) : Number.parseInt(piece.slice(2), 16);
  if (Number.isNaN(value)) throw new InputError(`${piece} is not an escape; write a backslash as \\\\`);
  const isCodePoint = unit === 1 && /u/i.test(letter);
  if (value > (isCodePoint ? 0x10ffff : unitMask(unit))) throw new InputError(`${piece} is out of range`);
  return isCodePoint ? encode(String.fromCodePoint(value), 1) : [value];
}

/** Text with C's escapes, as UTF-8 or as wide units. `\x` takes at most two digits. */
export function parseText(text: string, unit: number): Uint8Array {
  const units: number[] = [];
  for (const [piece] of text.matchAll(PIECE)) {
    for (const value of piece.startsWith('\\') ? unitsOfEscape(piece, unit) : encode(piece, unit)) units.push(value);
  }
  return unitsToBytes(units, unit);
}

export const hexOf = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');
export const isPrintable = (value: number): boolean => value >= 0x20 && value < 0x7f;

/** `'A'` or `0xee`: a byte in a sentence, where it must match the picture and not look like a decimal number. */
export const byteName = (byte: number): string =>
  isPrintable(byte) ? `'${String.fromCharCode(byte)}'` : `0x${hexOf(byte, 2)}`;

export function escapeOf(value: number): string {
  return value > 0xff ? `\\U${hexOf(value, 8)}` : `\\x${hexOf(value, 2)}`;
}

/** What `parseText` reads back as these bytes. */
export function formatText(bytes: Uint8Array, unit: number): string {
  const units = Array.from({ length: bytes.length / unit }, (_, index) => unitIn(bytes, index * unit, unit));
  const pieces = units.map((value, index) => {
    if (value === 0 && !(units[index + 1] >= 0x30 && units[index + 1] <= 0x37)) return '\\0';
    if (value === 0x5c) return '\\\\';
    return isPrintable(value) && value !== 0x22 && value !== 0x27 ? String.fromCharCode(value) : escapeOf(value);
  });
  return pieces.join('');
}

export function parseHex(digits: string): Uint8Array {
  const plain = digits.replace(/[\s_:,]/g, '');
  if (!/^[\da-f]*$/i.test(plain) || plain.length % 2 === 1)
    throw new InputError('hex needs pairs of digits, as in 61ff00');
  return Uint8Array.from({ length: plain.length / 2 }, (_, index) =>
    Number.parseInt(plain.slice(2 * index, 2 * index + 2), 16),
  );
}

export const formatHex = (bytes: Uint8Array): string => Array.from(bytes, (byte) => hexOf(byte, 2)).join('');
