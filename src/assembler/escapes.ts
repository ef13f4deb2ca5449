import { bytesOfText } from './text.ts';

const ESCAPE = /(\\(?:[xX][\da-fA-F]+|\d{1,3}|.))/su;

/** The bytes of a string with the escapes of GNU as, which takes even 8 and 9 for octal digits. */
export function unescapeString(text: string): number[] {
  return text.split(ESCAPE).flatMap((part, index) => {
    if (index % 2 === 0) return bytesOfText(part);
    const body = part.slice(1);
    if (/^x./i.test(body)) return Number.parseInt(body.slice(1).slice(-2), 16);
    if (/^\d/.test(body)) return [...body].reduce((sum, digit) => sum * 8 + Number(digit), 0) & 0xff;
    return C_LETTERS[body] ?? bytesOfText(body);
  });
}

export const C_LETTERS: Record<string, number> = { b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
