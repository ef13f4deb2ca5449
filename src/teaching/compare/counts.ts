export const COUNTS = ['instructions', 'loads', 'stores', 'branches'] as const;
export type Count = (typeof COUNTS)[number];

/** `branches` counts the conditional branches taken, and the jumps. */
export type Counts = Record<Count, number>;
