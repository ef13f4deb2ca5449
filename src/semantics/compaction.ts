/** Packing the elements that a mask selects, and spreading them out again, with no branch on the mask. */
import type { Value } from '../ir/nodes.ts';
import { i64 } from '../ir/values.ts';
import { not } from './bits.ts';
import type { Context } from './context.ts';

/** In one round, the elements that `from` marks go down by `distance` places, to those that `to` marks. */
export interface Round {
  distance: number;
  from: Value;
  to: Value;
}

/**
 * The rounds that pack the selected ones of `count` elements at the bottom. Run backward, they spread them out.
 * An element must go down by the number of gaps below it, and each round sees to one binary digit of that number.
 */
export function packingRounds(c: Context, mask: Value, count: number): Round[] {
  const rounds: Round[] = [];
  let places = mask;
  let gaps = c.keep(i64.shl(not(mask), i64.const(1)));
  for (let distance = 1; distance < count; distance *= 2) {
    let oddBelow = gaps;
    for (let span = 1; span < count; span *= 2)
      oddBelow = c.keep(i64.xor(oddBelow, i64.shl(oddBelow, i64.const(span))));
    const from = c.keep(i64.and(oddBelow, places));
    const to = c.keep(i64.shr_u(from, i64.const(distance)));
    rounds.push({ distance, from, to });
    places = c.keep(i64.or(i64.xor(places, from), to));
    // Every second gap remains, which halves each element's number.
    gaps = c.keep(i64.and(gaps, not(oddBelow)));
  }
  return rounds;
}
