/** Bitwise operations, and the choice between two terms. A truth value is a term of one bit. */
import { bitLength, either, greater, knownZeros, lesser, ones, trailingOnes } from './bounds.ts';
import { type Binary, commutative, type Ternary, ternary, type Unary, unary } from './memo.ts';
import { alongSeams, concat, extract, haveSeams, resize } from './slices.ts';
import { add } from './sums.ts';
import { compound, constant, FALSE, isAllOnes, isZero, type Term, TRUE } from './term.ts';

export const not: Unary = unary((a) => {
  if (a.operator === 'not') return a.inputs[0];
  if (a.operator === 'concat') return concat(a.inputs.map((part) => not(part)));
  const all = ones(a.width);
  const boundsOf = () => ({ known: a.known, bits: knownZeros(a), min: all - a.max, max: all - a.min });
  return compound('not', a.width, [a], boundsOf);
});

const areOpposite = (a: Term, b: Term): boolean =>
  (a.operator === 'not' && a.inputs[0] === b) || (b.operator === 'not' && b.inputs[0] === a);

/** A mask such as 0xfff, -32 or 0xfe0 has no more runs of equal bits than this. */
const MOST_RUNS = 3;

/** Works piece by piece where the terms are made of pieces, or the second is a simple mask. */
function piecewise(a: Term, b: Term, apply: Binary): Term | undefined {
  if (haveSeams(a, b)) return concat(alongSeams(a, b, apply));
  if (!b.isConstant) return undefined;
  const runs: [low: number, width: number][] = [];
  for (let low = 0; low < b.width; ) {
    if (runs.length === MOST_RUNS) return undefined;
    const rest = b.value >> BigInt(low);
    const width = trailingOnes(rest & 1n ? rest : rest ^ ones(b.width - low));
    runs.push([low, width]);
    low += width;
  }
  return concat(runs.map(([low, width]) => apply(extract(a, low, width), extract(b, low, width))));
}

export const and: Binary = commutative((a, b) => {
  if (a === b || isAllOnes(b)) return a;
  if (isZero(b) || areOpposite(a, b)) return constant(0, a.width);
  if (a.isConstant) return constant(a.value & b.value, a.width);
  if (b.isConstant && (b.value & (b.value + 1n)) === 0n) return resize(extract(a, 0, bitLength(b.value)), a.width);
  const boundsOf = () => {
    const bits = a.bits & b.bits;
    return { known: bits | knownZeros(a) | knownZeros(b), bits, max: lesser(a.max, b.max) };
  };
  return piecewise(a, b, and) ?? compound('and', a.width, [a, b], boundsOf);
});

export const or: Binary = commutative((a, b) => {
  if (a === b || isZero(b)) return a;
  if (isAllOnes(b) || areOpposite(a, b)) return constant(-1, a.width);
  if (a.isConstant) return constant(a.value | b.value, a.width);
  const boundsOf = () => {
    const bits = a.bits | b.bits;
    return { known: bits | (knownZeros(a) & knownZeros(b)), bits, min: greater(a.min, b.min) };
  };
  return piecewise(a, b, or) ?? compound('or', a.width, [a, b], boundsOf);
});

/** y, if the first term is x xor y and the second is x. */
export function cancelled(pair: Term, x: Term): Term | undefined {
  const index = pair.operator === 'xor' ? pair.inputs.indexOf(x) : -1;
  return index < 0 ? undefined : pair.inputs[1 - index];
}

export const xor: Binary = commutative((a, b) => {
  if (a === b) return constant(0, a.width);
  if (isZero(b)) return a;
  if (isAllOnes(b)) return not(a);
  if (a.isConstant) return constant(a.value ^ b.value, a.width);
  // Flipping known bits of an address only adds a constant to it.
  if (a.operator === 'sum' && b.isConstant && (b.value & ~a.known) === 0n)
    return add(a, constant((a.bits ^ b.value) - a.bits, a.width));
  if (a.operator === 'not') return not(xor(a.inputs[0], b));
  if (b.operator === 'not') return not(xor(a, b.inputs[0]));
  const boundsOf = () => ({ known: a.known & b.known, bits: (a.bits ^ b.bits) & a.known & b.known });
  return cancelled(a, b) ?? cancelled(b, a) ?? piecewise(a, b, xor) ?? compound('xor', a.width, [a, b], boundsOf);
});

export const BITWISE: Record<'and' | 'or' | 'xor', Binary> = { and, or, xor };

/** `a` if the condition holds, else `b`. */
export const choose: Ternary = ternary((condition, a, b) => {
  if (condition.isConstant) return condition === TRUE ? a : b;
  if (a === b) return a;
  if (condition.operator === 'not') return choose(condition.inputs[0], b, a);
  if (a.width === 1 && a.isConstant) return a === TRUE ? or(condition, b) : and(not(condition), b);
  if (a.width === 1 && b.isConstant) return b === TRUE ? or(not(condition), a) : and(condition, a);
  return compound('choose', a.width, [condition, a, b], () => either(a, b));
});

/** Every bit is a copy of this one. */
export const copiesOf = (bit: Term, width: number): Term => choose(bit, constant(-1, width), constant(0, width));

export const allOf = (conditions: readonly Term[]): Term => conditions.reduceRight((a, b) => and(a, b), TRUE);
export const anyOf = (conditions: readonly Term[]): Term => conditions.reduceRight((a, b) => or(a, b), FALSE);
