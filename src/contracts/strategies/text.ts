/** What a typical call is made from. */

/** A length, for a call that has to go all the way; or some text, for one that is decided near its end. */
export type Typical = { length: number; units?: number[] } | { text: string };

/** Units that repeat for `length`. */
export interface Text {
  units: number[];
  length: number;
  /** Where the match or the difference should lie, if anywhere. */
  decisive?: number;
}

export const codesOf = (text: string): number[] => Array.from(text, (letter) => letter.charCodeAt(0));

/** Its length is prime, so a copy that is out by a word or a vector shows. */
export const LETTERS = codesOf('abcdefghijklmnopqrstuvw');
/** Letters to look for in vain. */
export const ABSENT = codesOf('zyx');

export function textOf(typical: Typical): Text {
  if ('length' in typical) return { units: typical.units ?? LETTERS, length: typical.length };
  const { length } = typical.text;
  return { units: codesOf(typical.text), length, decisive: Math.max(0, length - 5) };
}
