export const COUNTS = ['instructions', 'loads', 'stores', 'branches'] as const;
export type Count = (typeof COUNTS)[number];

/**
 * `branches` counts the conditional branches taken, and the jumps. A `rep` instruction is one of `instructions`, and
 * `repeats` has its repetitions after the first.
 */
export type Counts = Record<Count | 'repeats', number>;

/** As tables and charts show it, with every repetition as an instruction. */
export const shownCount = (counts: Counts, count: Count): number =>
  counts[count] + (count === 'instructions' ? counts.repeats : 0);
