/** Comparisons, which give one bit, and the minimum. */
import { bitLength, either, excludeEachOther, lesser, ones } from './bounds.ts';
import { allOf, and, cancelled, choose, not, or, xor } from './logic.ts';
import { type Binary, binary, commutative, type Unary, unary } from './memo.ts';
import { alongSeams, extract, haveSeams } from './slices.ts';
import { distance } from './sums.ts';
import { compound, constant, FALSE, isZero, type Term, TRUE } from './term.ts';

const unbounded = () => ({});
const avoids = (a: Term, b: Term): boolean => a.unknown?.avoids?.includes(b) === true;

export const equalsZero: Unary = unary((a) => equal(a, constant(0, a.width)));

/** A simpler form of "a equals this constant", if there is one. */
function equalsConstant(a: Term, { value, width }: Term): Term | undefined {
  const { operator, inputs, factors } = a;
  const [x, y, z] = inputs;
  const equals = (term: Term, number: bigint): Term => equal(term, constant(number, width));
  if (operator === 'not') return equals(x, ~value);
  if (operator === 'choose' && y.isConstant && z.isConstant) return choose(x, equals(y, value), equals(z, value));
  if (operator === 'sum' && inputs.length === 1 && factors[0] ** 2n === 1n)
    return equals(x, (value - a.value) * factors[0]);
  if (operator === 'sum' && inputs.length === 2 && factors[0] * factors[1] === -1n && value === a.value)
    return equal(x, y);
  if (operator === 'and' && value === ones(width)) return and(equals(x, value), equals(y, value));
  if (value !== 0n) return undefined;
  if (operator === 'xor') return equal(x, y);
  if (operator === 'or') return and(equalsZero(x), equalsZero(y));
  return operator === 'minimum' ? or(equalsZero(x), equalsZero(y)) : undefined;
}

export const equal: Binary = commutative((a, b) => {
  if (excludeEachOther(a, b) || avoids(a, b) || avoids(b, a)) return FALSE;
  if (a === b || a.isConstant) return TRUE;
  if (a.width === 1) return not(xor(a, b));
  if (haveSeams(a, b)) return allOf(alongSeams(a, b, equal));
  const gap = distance(a, b);
  if (gap !== undefined) return gap === 0n ? TRUE : FALSE;
  const rest = cancelled(a, b) ?? cancelled(b, a);
  if (rest) return equalsZero(rest);
  return (b.isConstant ? equalsConstant(a, b) : undefined) ?? compound('equal', 1, [a, b], unbounded);
});

/** How wide a term was before it was extended with zeros. */
function significantWidth(term: Term): number {
  if (term.isConstant) return bitLength(term.value);
  const top = term.operator === 'concat' ? term.inputs[term.inputs.length - 1] : undefined;
  return top && isZero(top) ? term.width - top.width : term.width;
}

/** Unsigned. */
export const below: Binary = binary((a, b) => {
  if (a.max < b.min) return TRUE;
  if (a.min >= b.max || a === b) return FALSE;
  if (isZero(a)) return not(equalsZero(b));
  if (b.isConstant && b.value === 1n) return equalsZero(a);
  const width = Math.max(significantWidth(a), significantWidth(b));
  if (width < a.width) return below(extract(a, 0, width), extract(b, 0, width));
  // Where b is a plus a constant, it is the greater unless that sum wraps around.
  const gap = distance(a, b);
  if (gap !== undefined) return gap === 0n ? FALSE : below(a, constant(-gap, a.width));
  return compound('below', 1, [a, b], unbounded);
});

export const atMost = (a: Term, b: Term): Term => not(below(b, a));

/** Turns signed order into unsigned order, and back. */
export const flipSign: Unary = unary((a) => xor(a, constant(1n << BigInt(a.width - 1), a.width)));

export const less: Binary = binary((a, b) => below(flipSign(a), flipSign(b)));

/** Unsigned. */
export const minimum: Binary = commutative((a, b) => {
  if (a === b || a.max <= b.min) return a;
  if (b.max <= a.min) return b;
  return compound('minimum', a.width, [a, b], () => ({ ...either(a, b), max: lesser(a.max, b.max) }));
});

export const maximum: Binary = binary((a, b) => not(minimum(not(a), not(b))));
