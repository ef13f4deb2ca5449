import { parseCount } from '../arguments/numbers.ts';
import { InputError } from '../errors.ts';

export const USUAL_LENGTHS = [0, 1, 4, 16, 64, 256, 1024];
const LONGEST = 65_536;
const MOST_LENGTHS = 130;
/** Each length is run at every alignment with every access watched, which is slow. */
const MOST_IN_ALL = 4 * LONGEST;

/** `0,8,100` or `0-32`, in rising order and each once. */
export function parseLengths(text: string): number[] {
  const lengths = new Set<number>();
  for (const item of text.split(',')) {
    const [, from = item, to = from] = /^([^-]+)-(.+)$/.exec(item) ?? [];
    const [first, last] = [from, to].map((each) => parseCount(each.trim(), LONGEST));
    if (first > last) throw new InputError(`the range ${item} runs backward`);
    for (let length = first; length <= last; length++) lengths.add(length);
    if (lengths.size > MOST_LENGTHS) throw new InputError(`give at most ${MOST_LENGTHS} lengths`);
  }
  if ([...lengths].reduce((sum, length) => sum + length) > MOST_IN_ALL)
    throw new InputError(`they may add up to at most ${MOST_IN_ALL}`);
  return [...lengths].sort((a, b) => a - b);
}
