/**
 * How much a number moves with each buffer's address. A bound is worth having only between numbers that move alike,
 * such as a pointer and its buffer's end. This is a guess, which decides only what bounds are tried.
 */

import type { Term } from '../../../engines/symbolic/terms/term.ts';
import { hasNumbers } from '../path/symbols.ts';

/** Each buffer's share is a digit in this base. */
const BASE = 1000n;

/** Buffers that overlap move together. */
export const weightOfBuffer = (buffer: number, areApart: boolean): bigint => (areApart ? BASE ** BigInt(buffer) : 1n);

export function weightOf(term: Term, ofSymbols: ReadonlyMap<Term, bigint>): bigint {
  if (!hasNumbers(term)) return 0n;
  const { operator, inputs, factors, value, width } = term;
  const of = (input: Term): bigint => weightOf(input, ofSymbols);
  if (operator === 'sum') return inputs.reduce((total, input, index) => total + factors[index] * of(input), 0n);
  if (operator === 'not') return -of(inputs[0]);
  // An address that is rounded keeps its top bits.
  if (operator === 'concat') return of(inputs.at(-1) as Term);
  if (operator === 'extract') return Number(value) + width === inputs[0].width ? of(inputs[0]) : 0n;
  return ofSymbols.get(term) ?? 0n;
}
