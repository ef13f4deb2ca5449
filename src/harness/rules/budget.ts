/** How long a call may take. */
import type { Strategy } from '../../contracts/strategies/strategy.ts';

/** In instructions. Unoptimised C that makes a call for each byte takes under half of this. */
const BUDGET = { base: 20_000, perByte: 100, perPair: 40 };

/** How much of a buffer a call may touch, in bytes, and how many units of it are there to be read. */
export interface Usage {
  extent: number;
  readable: number;
}

/** In instructions, where each round of a `rep` counts as one. `factor` is that of `--budget`. */
export function budgetFor(strategy: Strategy, buffers: readonly Usage[], factor: number): number {
  let bytes = 0;
  for (let index = 0; index < buffers.length; index++) bytes += buffers[index].extent;
  return (BUDGET.base + bytes * BUDGET.perByte + strategy.pairs(buffers) * BUDGET.perPair) * factor;
}

/** A single call gets more than a sweep's budget, so that a slow routine is not taken for an endless one. */
export const withPatience = (budget: number): number => Math.min(100 * budget, budget + 2 ** 28);
