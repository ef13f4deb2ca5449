/** Taking terms apart and joining them. Masks and shifts by a constant come down to this. */
import { type Bounds, ones, wrapped } from './bounds.ts';
import { and, BITWISE, choose, not } from './logic.ts';
import { newOperation, recall, remember } from './memo.ts';
import { add, truncatedSum } from './sums.ts';
import { compound, constant, type Term } from './term.ts';

const EXTRACT = newOperation();

/** `width` bits, from bit `low` up. */
export function extract(term: Term, low: number, width: number): Term {
  if (width === term.width) return term;
  return recall(EXTRACT, term.id, low, width) ?? remember(EXTRACT, term.id, low, width, extracted(term, low, width));
}

export const bitOf = (term: Term, index: number): Term => extract(term, index, 1);
export const signOf = (term: Term): Term => bitOf(term, term.width - 1);

function extracted(term: Term, low: number, width: number): Term {
  const { operator, inputs } = term;
  const shift = BigInt(low);
  const known = (term.known >> shift) & ones(width);
  const bits = (term.bits >> shift) & ones(width);
  if (known === ones(width)) return constant(bits, width);
  const part = (input: Term): Term => extract(input, low, width);

  if (operator === 'extract') return extract(inputs[0], Number(term.value) + low, width);
  if (operator === 'concat') return concat(partsWithin(inputs, low, low + width));
  if (operator === 'not') return not(part(inputs[0]));
  if (operator === 'and' || operator === 'or' || operator === 'xor')
    return BITWISE[operator](part(inputs[0]), part(inputs[1]));
  if (operator === 'choose') return choose(inputs[0], part(inputs[1]), part(inputs[2]));
  if (operator === 'minimum' && low === term.width - 1) return and(part(inputs[0]), part(inputs[1]));
  // The low bits of a sum depend only on the low bits of what is added.
  if (operator === 'sum' && low + width < term.width) return extract(truncatedSum(term, low + width), low, width);
  const boundsOf = (): Partial<Bounds> => ({ known, bits, ...wrapped(term.min >> shift, term.max >> shift, width) });
  return compound('extract', width, [term], boundsOf, shift);
}

function partsWithin(parts: readonly Term[], low: number, high: number): Term[] {
  const within: Term[] = [];
  let start = 0;
  for (const part of parts) {
    const from = Math.max(low, start);
    const to = Math.min(high, start + part.width);
    if (from < to) within.push(extract(part, from - start, to - from));
    start += part.width;
  }
  return within;
}

/** One term for two neighbours, if there is one. */
function fuse(lower: Term, upper: Term): Term | undefined {
  const width = lower.width + upper.width;
  if (upper.isConstant)
    return lower.isConstant ? constant(lower.value | (upper.value << BigInt(lower.width)), width) : undefined;
  if (upper.operator !== 'extract' || Number(upper.value) < lower.width) return undefined;
  const [whole] = upper.inputs;
  const low = Number(upper.value) - lower.width;
  const replaced = extract(whole, low, lower.width);
  if (replaced === lower) return extract(whole, low, width);
  // Rounding an address whose low bits are known only adds a constant to it.
  if (low > 0 || !lower.isConstant || !replaced.isConstant) return undefined;
  return add(extract(whole, 0, width), constant(lower.value - replaced.value, width));
}

/** Joins terms, lowest first. */
export function concat(terms: readonly Term[]): Term {
  const parts: Term[] = [];
  let width = 0;
  const append = (term: Term): void => {
    const fused = parts.length > 0 ? fuse(parts[parts.length - 1], term) : undefined;
    if (fused) {
      parts.pop();
      append(fused);
    } else parts.push(term);
  };
  for (const term of terms) {
    width += term.width;
    if (term.operator === 'concat') term.inputs.forEach(append);
    else append(term);
  }
  return parts.length === 1 ? parts[0] : compound('concat', width, parts, () => joinedBounds(parts));
}

function joinedBounds(parts: readonly Term[]): Bounds {
  const bounds = { known: 0n, bits: 0n, min: 0n, max: 0n };
  for (const part of parts.toReversed()) {
    const shift = BigInt(part.width);
    bounds.known = (bounds.known << shift) | part.known;
    bounds.bits = (bounds.bits << shift) | part.bits;
    bounds.min = (bounds.min << shift) | part.min;
    bounds.max = (bounds.max << shift) | part.max;
  }
  return bounds;
}

const WIDEN = newOperation();

/** Cuts a term to a width, or extends it with zeros. */
export function resize(term: Term, width: number): Term {
  if (width <= term.width) return extract(term, 0, width);
  return (
    recall(WIDEN, term.id, width, 0) ??
    remember(WIDEN, term.id, width, 0, concat([term, constant(0, width - term.width)]))
  );
}

/** Equal parts, lowest first. */
export function lanesOf(term: Term, width: number): Term[] {
  const lanes: Term[] = [];
  for (let low = 0; low < term.width; low += width) lanes.push(extract(term, low, width));
  return lanes;
}

/** Applies a function to each stretch in which neither term has a seam. Both are concatenations or constants. */
export function alongSeams(a: Term, b: Term, apply: (a: Term, b: Term) => Term): Term[] {
  const seams = new Set<number>();
  for (const { inputs } of [a, b]) {
    let end = 0;
    for (const part of inputs) {
      end += part.width;
      seams.add(end);
    }
  }
  const ends = [...seams].sort((x, y) => x - y);
  return ends.map((end, index) => {
    const low = ends[index - 1] ?? 0;
    return apply(extract(a, low, end - low), extract(b, low, end - low));
  });
}

export const haveSeams = (a: Term, b: Term): boolean =>
  a.operator === 'concat' && (b.operator === 'concat' || b.isConstant);
