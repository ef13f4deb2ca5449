import { integerOf } from '../arguments/numbers.ts';
import { grouped } from '../words.ts';

/** Both ends count. */
export interface Lengths {
  from: number;
  to: number;
}

export const DEFAULT_LENGTHS: Lengths = { from: 0, to: 64 };
export const DEFAULT_TIMEOUT = 60;
const LONGEST = 65_536;
export const LENGTHS_ADVICE = `a range such as 0-64, or one length, up to ${grouped(LONGEST)}`;

/** `A-B`, or `N` for that length alone. Undefined for anything else. */
export function parseLengths(text: string): Lengths | undefined {
  const ends = text.split(/-|–|\.\./).map((each) => integerOf(each.trim()));
  const [from, to] = [ends[0], ends.at(-1)];
  if (ends.length > 2 || from === undefined || to === undefined || from > to || to > LONGEST) return undefined;
  return { from: Number(from), to: Number(to) };
}
