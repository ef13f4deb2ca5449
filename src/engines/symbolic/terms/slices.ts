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

const partsOf = (term: Term): readonly Term[] => (term.operator === 'concat' ? term.inputs : [term]);

function extracted(term: Term, low: number, width: number): Term {
  const { operator, inputs } = term;
  if (operator === 'concat') return concat(partsWithin(inputs, low, low + width));
  const shift = BigInt(low);
  const known = (term.known >> shift) & ones(width);
  const bits = (term.bits >> shift) & ones(width);
  if (known === ones(width)) return constant(bits, width);
  const part = (input: Term): Term => extract(input, low, width);

  if (operator === 'extract') return extract(inputs[0], Number(term.value) + low, width);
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
  if (upper.operator !== 'extract' || Number(upper.value) < lower.width) return undefined;
  const [whole] = upper.inputs;
  const width = lower.width + upper.width;
  const low = Number(upper.value) - lower.width;
  const replaced = extract(whole, low, lower.width);
  if (replaced === lower) return extract(whole, low, width);
  // Rounding an address whose low bits are known only adds a constant to it.
  if (low > 0 || !lower.isConstant || !replaced.isConstant) return undefined;
  return add(extract(whole, 0, width), constant(lower.value - replaced.value, width));
}

/** Adds a part above the others. */
function append(parts: Term[], part: Term): void {
  const fused = parts.length > 0 ? fuse(parts[parts.length - 1], part) : undefined;
  if (!fused) parts.push(part);
  else if (parts.pop()) append(parts, fused);
}

/** Joins terms, lowest first. */
export function concat(terms: readonly Term[]): Term {
  if (terms.length === 1) return terms[0];
  const parts: Term[] = [];
  let width = 0;
  // Neighbouring constants are gathered into one.
  let run = 0n;
  let runWidth = 0;
  for (const term of terms) {
    width += term.width;
    for (const part of partsOf(term)) {
      if (part.isConstant) {
        if (part.value !== 0n) run |= part.value << BigInt(runWidth);
        runWidth += part.width;
        continue;
      }
      if (runWidth > 0) parts.push(constant(run, runWidth));
      run = 0n;
      runWidth = 0;
      append(parts, part);
    }
  }
  if (runWidth > 0) parts.push(constant(run, runWidth));
  if (parts.length === 1) return parts[0];
  // A vector is only ever taken apart again, so its own bounds would go unused.
  return compound('concat', width, parts, () => (width > 64 ? {} : joinedBounds(parts, width)));
}

function joinedBounds(parts: readonly Term[], width: number): Bounds {
  const bounds = { known: 0n, bits: 0n, min: 0n, max: ones(width) };
  let low = 0;
  for (const { known, bits, min, max, width } of parts) {
    if (min !== 0n || max !== ones(width)) {
      const shift = BigInt(low);
      bounds.known |= known << shift;
      bounds.bits |= bits << shift;
      bounds.min |= min << shift;
      bounds.max -= (ones(width) - max) << shift;
    }
    low += width;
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

/** The stretches of a term that end at these places, which rise to its width. */
function cut(term: Term, ends: readonly number[]): Term[] {
  const parts = partsOf(term);
  const stretches: Term[] = [];
  let index = 0;
  let start = 0;
  let low = 0;
  for (const end of ends) {
    while (start + parts[index].width <= low) start += parts[index++].width;
    const isInPart = end <= start + parts[index].width;
    stretches.push(isInPart ? extract(parts[index], low - start, end - low) : extract(term, low, end - low));
    low = end;
  }
  return stretches;
}

/** Equal parts, lowest first. */
export function lanesOf(term: Term, width: number): Term[] {
  const ends: number[] = [];
  for (let end = width; end <= term.width; end += width) ends.push(end);
  return cut(term, ends);
}

/** Applies a function to each stretch in which neither term has a seam. */
export function alongSeams(a: Term, b: Term, apply: (a: Term, b: Term) => Term): Term[] {
  const [first, second] = [partsOf(a), partsOf(b)];
  const ends: number[] = [];
  for (let i = 0, j = 0, endA = 0, endB = 0, end = 0; end < a.width; ends.push(end)) {
    if (endA === end) endA += first[i++].width;
    if (endB === end) endB += second[j++].width;
    end = Math.min(endA, endB);
  }
  const others = cut(b, ends);
  return cut(a, ends).map((stretch, index) => apply(stretch, others[index]));
}

export const haveSeams = (a: Term, b: Term): boolean =>
  a.operator === 'concat' && (b.operator === 'concat' || b.isConstant);
