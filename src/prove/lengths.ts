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
export const LENGTHS_ADVICE = `all, a range such as 0-64, or one length, up to ${grouped(LONGEST)}`;

/** The lengths to prove one by one, and whether to go on from them to every length. */
export interface Extent {
  lengths: Lengths;
  /** Where that is only `tried`, a proof of the lengths above is enough to pass. */
  everyLength?: 'tried' | 'demanded';
}

export function extentFor(asked: Lengths | 'all' | undefined): Extent {
  if (typeof asked === 'object') return { lengths: asked };
  return { lengths: DEFAULT_LENGTHS, everyLength: asked === 'all' ? 'demanded' : 'tried' };
}

/** `all`, `A-B`, or `N` for that length alone. Undefined for anything else. */
export function parseLengths(text: string): Lengths | 'all' | undefined {
  if (text.trim().toLowerCase() === 'all') return 'all';
  const ends = text.split(/-|–|\.\./).map((each) => integerOf(each.trim()));
  const [from, to] = [ends[0], ends.at(-1)];
  if (ends.length > 2 || from === undefined || to === undefined || from > to || to > LONGEST) return undefined;
  return { from: Number(from), to: Number(to) };
}
