import { InputError } from '../../errors.ts';
import { C_LETTERS } from '../escapes.ts';
import { shown } from '../statement.ts';
import { bytesOfText } from '../text.ts';

export const STRING = /"[^"]*"|'[^']*'|`[^`\\]*(?:\\.[^`\\]*)*`/u;
/** For passing over strings. One that is never closed takes the rest of the line, which keeps the time linear. */
export const QUOTED = new RegExp(`${STRING.source}|["'\`].*`, 'su');
export const NAME = /\$?[\p{L}_.?@][\p{L}\p{N}_.?@$#~]*/u;
export const NUMBER = /\d[\d_]*(?:\.[\d_]*)?[eE][-+]\d+|\$?\d[\w.]*/u;

const whole = ({ source }: RegExp): RegExp => new RegExp(`^(?:${source})$`, 'u');
const [WHOLE_STRING, WHOLE_NAME, WHOLE_NUMBER] = [STRING, NAME, NUMBER].map(whole);

export const isString = (text: string): boolean => WHOLE_STRING.test(text);
export const isName = (text: string): boolean => WHOLE_NAME.test(text);
export const isNumber = (text: string): boolean => WHOLE_NUMBER.test(text);
export const isFloat = (text: string): boolean => /^\d[\d_]*(\.[\d_]*(e[-+]?\d+)?|e[-+]?\d+)$/i.test(text);

const RADIXES: Record<string, number> = { h: 16, x: 16, d: 10, t: 10, o: 8, q: 8, b: 2, y: 2 };
const MARKS: Record<number, string> = { 16: '0x', 10: '', 8: '0o', 2: '0b' };

/** A letter before or after the digits gives the radix. Of two, the larger wins, so `0b1h` is hexadecimal. */
export function parseNumber(text: string): bigint {
  const written = text.toLowerCase().replace(/^\$/, '0x');
  const before = (written.length > 2 && written[0] === '0' && RADIXES[written[1]]) || 0;
  const after = RADIXES[written.slice(-1)] ?? 0;
  const radix = before === after ? 10 : Math.max(before, after);
  const digits = written.slice(before > after ? 2 : 0, after > before ? -1 : undefined).replaceAll('_', '');
  const isValid = digits.length <= 130 && [...digits].every((digit) => Number.parseInt(digit, 36) < radix);
  if (!isValid || !digits) throw new InputError(`${shown(text)} is not a whole number`);
  return BigInt(MARKS[radix] + digits);
}

const ESCAPE = /\\([xX][\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|[0-7]{1,3}|.)/su;
const LETTERS: Record<string, number> = { ...C_LETTERS, a: 7, e: 27 };

function escaped(body: string): number | number[] {
  if (/^[0-7]/.test(body)) return Number.parseInt(body, 8) & 0xff;
  if (!/^[xu]./i.test(body)) return LETTERS[body] ?? bytesOfText(body);
  const code = Number.parseInt(body.slice(1), 16);
  if (/^x/i.test(body)) return code;
  if (code > 0x10ffff || code >> 11 === 0x1b) throw new InputError(`\\${body} is not a character`);
  return bytesOfText(String.fromCodePoint(code));
}

/** Only a string in backquotes has escapes. */
export function bytesOfString(literal: string): number[] {
  const body = literal.slice(1, -1);
  if (!literal.startsWith('`')) return bytesOfText(body);
  return body.split(ESCAPE).flatMap((part, index) => (index % 2 ? escaped(part) : bytesOfText(part)));
}

/** A literal that `bytesOfString` reads back as these bytes. */
export function stringOfBytes(bytes: number[]): string {
  const isPlain = (byte: number): boolean => byte >= 32 && byte < 127 && byte !== 0x60 && byte !== 0x5c;
  const written = (byte: number): string =>
    isPlain(byte) ? String.fromCharCode(byte) : `\\${byte.toString(8).padStart(3, '0')}`;
  return `\`${bytes.map(written).join('')}\``;
}
