import type { Case } from '../../contracts/case.ts';
import { joinRemarks, NO_REMARKS, type Remarks } from '../../harness/remarks.ts';

/** A case that failed. Of two, the lighter is kept, and of equals the earlier in the plan. */
export interface Example {
  call: Case;
  weight: number;
  order: number;
  /** What the reference said, in brief. */
  answer: string;
}

/** What some of a sweep's cases came to. Plain data; tallies add up to the same in any order. */
export interface Tally {
  cases: number;
  instructions: number;
  /** Cases left out of chunks that were cut short. */
  skipped: number;
  /** Cases for which the reference gave no result. */
  rejected: number;
  /** In bytes: the longest buffer, and the furthest read before and after each. */
  longest: number;
  reach: [before: number, after: number][];
  covered: number[];
  twinCovered: number[];
  /** How many calls changed no byte, by a hash of the result that was due. Only for a twin. */
  outcomes: number[];
  /** By the bit number of an outcome. */
  examples: (Example | undefined)[];
  remarks: Remarks;
}

export const OUTCOME_HASHES = 61;

export const emptyTally = (buffers: number): Tally => ({
  cases: 0,
  instructions: 0,
  skipped: 0,
  rejected: 0,
  longest: 0,
  reach: Array.from({ length: buffers }, () => [0, 0]),
  covered: [],
  twinCovered: [],
  outcomes: Array(OUTCOME_HASHES).fill(0),
  examples: [],
  remarks: NO_REMARKS,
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
    rejected: a.rejected + b.rejected,
    longest: Math.max(a.longest, b.longest),
    reach: a.reach.map(([before, after], index) => [
      Math.max(before, b.reach[index][0]),
      Math.max(after, b.reach[index][1]),
    ]),
    covered: [...new Set([...a.covered, ...b.covered])],
    twinCovered: [...new Set([...a.twinCovered, ...b.twinCovered])],
    outcomes: a.outcomes.map((count, index) => count + b.outcomes[index]),
    examples,
    remarks: joinRemarks(a.remarks, b.remarks),
  };
}
