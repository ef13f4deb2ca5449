import type { Case } from '../contracts/case.ts';

/** A case that failed. Of two, the lighter is kept, and of equals the earlier in the plan. */
export interface Example {
  call: Case;
  weight: number;
  order: number;
}

/** What some of a sweep's cases came to. Plain data; tallies add up to the same in any order. */
export interface Tally {
  cases: number;
  instructions: number;
  /** Cases left out of chunks that were cut short. */
  skipped: number;
  /** In bytes: the longest buffer, and the furthest read before and after each. */
  longest: number;
  reach: [before: number, after: number][];
  covered: number[];
  /** By the bit number of an outcome. */
  examples: (Example | undefined)[];
  /** The lowest address of a `ret` with dirty upper halves, and of a store below the red zone; or NEVER. */
  dirtyReturn: number;
  belowRedZone: number;
  /** What the passing calls read without its real value being known. */
  doubts: string[];
}

export const NEVER = 2 ** 30;

export const emptyTally = (buffers: number): Tally => ({
  cases: 0,
  instructions: 0,
  skipped: 0,
  longest: 0,
  reach: Array.from({ length: buffers }, () => [0, 0]),
  covered: [],
  examples: [],
  dirtyReturn: NEVER,
  belowRedZone: NEVER,
  doubts: [],
});

export const precedes = (weight: number, order: number, other: Example | undefined): boolean =>
  !other || weight < other.weight || (weight === other.weight && order < other.order);

export function addTallies(a: Tally, b: Tally): Tally {
  const examples = Array.from({ length: Math.max(a.examples.length, b.examples.length) }, (_, bit) => {
    const [first, second] = [a.examples[bit], b.examples[bit]];
    return second && precedes(second.weight, second.order, first) ? second : first;
  });
  return {
    cases: a.cases + b.cases,
    instructions: a.instructions + b.instructions,
    skipped: a.skipped + b.skipped,
    longest: Math.max(a.longest, b.longest),
    reach: a.reach.map(([before, after], index) => [
      Math.max(before, b.reach[index][0]),
      Math.max(after, b.reach[index][1]),
    ]),
    covered: [...new Set([...a.covered, ...b.covered])],
    examples,
    dirtyReturn: Math.min(a.dirtyReturn, b.dirtyReturn),
    belowRedZone: Math.min(a.belowRedZone, b.belowRedZone),
    doubts: [...new Set([...a.doubts, ...b.doubts])].sort(),
  };
}
