/** Shifts and counts of bits. They are made of simpler terms, so nothing else need know of them. */
import { trailingOnes } from './bounds.ts';
import { choose, copiesOf } from './logic.ts';
import { type Binary, binary, type Unary, unary } from './memo.ts';
import { bitOf, concat, extract, lanesOf, resize, signOf } from './slices.ts';
import { add } from './sums.ts';
import { constant, type Term } from './term.ts';

/** The width is a power of two, and the count is taken modulo it. */
const shifting = (by: (term: Term, count: number) => Term): Binary =>
  binary((term, count) => {
    if (count.isConstant) {
      const places = Number(count.value % BigInt(term.width));
      return places === 0 ? term : by(term, places);
    }
    let result = term;
    for (let bit = 0; 1 << bit < term.width; bit++) result = choose(bitOf(count, bit), by(result, 1 << bit), result);
    return result;
  });

export const signExtend = (term: Term, width: number): Term =>
  concat([term, copiesOf(signOf(term), width - term.width)]);

export const shiftLeft: Binary = shifting((a, count) => concat([constant(0, count), extract(a, 0, a.width - count)]));
export const shiftRight: Binary = shifting((a, count) => resize(extract(a, count, a.width - count), a.width));
export const shiftRightSigned: Binary = shifting((a, count) => signExtend(extract(a, count, a.width - count), a.width));

/** Enough for a count of up to 64. */
const COUNT_WIDTH = 7;

/** Of 0, the width. */
export const trailingZeros: Unary = unary((a) => {
  const last = a.bits === 0n ? a.width : trailingOnes(a.bits - 1n);
  const first = trailingOnes(a.known ^ a.bits);
  let count = constant(last, COUNT_WIDTH);
  for (let bit = last - 1; bit >= first; bit--) count = choose(bitOf(a, bit), constant(bit, COUNT_WIDTH), count);
  return resize(count, a.width);
});

export const leadingZeros: Unary = unary((a) => trailingZeros(concat(lanesOf(a, 1).reverse())));

export const countOnes: Unary = unary((a) => {
  const counts = lanesOf(a, 1).map((bit) => resize(bit, COUNT_WIDTH));
  return resize(
    counts.reduce((sum, count) => add(sum, count)),
    a.width,
  );
});
