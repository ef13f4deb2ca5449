import { parseCount } from '../arguments/numbers.ts';
import { InputError } from '../errors.ts';

export const USUAL_LENGTHS = [0, 1, 4, 16, 64, 256, 1024];
const LONGEST = 65_536;
const MOST_LENGTHS = 130;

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
  return [...lengths].sort((a, b) => a - b);
}
