import { bytesOfText } from './text.ts';

const ESCAPE = /(\\(?:[xX][\da-fA-F]+|[0-7]{1,3}|.))/su;

/** The bytes of a string with C's escapes. `letters` holds the dialect's own, such as `n` for 10. */
export function unescapeString(text: string, letters: Record<string, number>, latin1: boolean): number[] {
  return text.split(ESCAPE).flatMap((part, index) => {
    if (index % 2 === 0) return bytesOfText(part, latin1);
    const body = part.slice(1);
    if (/^x./i.test(body)) return Number.parseInt(body.slice(1).slice(-2), 16);
    if (/^[0-7]/.test(body)) return Number.parseInt(body, 8) & 0xff;
    return letters[body] ?? bytesOfText(body, latin1);
  });
}

export const C_LETTERS = { b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
