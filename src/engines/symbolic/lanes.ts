/** The IR's vector operations on terms of 128 bits. Each is remembered whole, so a repeat costs one look-up. */
import type { LaneOperator, LaneSize, ShiftOperator } from '../../ir/nodes.ts';
import { below, equal, equalsZero, flipSign, less, maximum, minimum } from './terms/comparisons.ts';
import { and, choose, copiesOf, not, or, xor } from './terms/logic.ts';
import { type Binary, binary, type Ternary, ternary, type Unary, unary } from './terms/memo.ts';
import { shiftLeft, shiftRight, shiftRightSigned, signExtend } from './terms/shifts.ts';
import { bitOf, concat, extract, lanesOf, resize, signOf } from './terms/slices.ts';
import { add, multiply, plus, subtract } from './terms/sums.ts';
import { constant, type Term } from './terms/term.ts';

export const SHIFTS: Record<ShiftOperator, Binary> = { shl: shiftLeft, shr_u: shiftRight, shr_s: shiftRightSigned };

const signed =
  (unsigned: Binary): Binary =>
  (a, b) =>
    flipSign(unsigned(flipSign(a), flipSign(b)));

const saturatingSigned =
  (operation: Binary): Binary =>
  (a, b) => {
    const exact = operation(signExtend(a, a.width + 1), signExtend(b, a.width + 1));
    const result = extract(exact, 0, a.width);
    const limit = flipSign(copiesOf(not(signOf(exact)), a.width));
    return choose(xor(signOf(exact), signOf(result)), limit, result);
  };

const ON_LANES: Record<LaneOperator, Binary> = {
  add,
  sub: subtract,
  mul: multiply,
  eq: (a, b) => copiesOf(equal(a, b), a.width),
  gt_u: (a, b) => copiesOf(below(b, a), a.width),
  gt_s: (a, b) => copiesOf(less(b, a), a.width),
  min_u: minimum,
  max_u: maximum,
  min_s: signed(minimum),
  max_s: signed(maximum),
  avgr_u: (a, b) => extract(plus(add(resize(a, a.width + 1), resize(b, a.width + 1)), 1), 1, a.width),
  add_sat_u: (a, b) => add(a, minimum(b, not(a))),
  sub_sat_u: (a, b) => subtract(a, minimum(a, b)),
  add_sat_s: saturatingSigned(add),
  sub_sat_s: saturatingSigned(subtract),
};

const made = new Map<string, Unary | Binary>();

/** Instructions that do the same share one operation, and so what it remembers. */
function shared<T extends Unary | Binary>(name: string, make: () => T): T {
  if (!made.has(name)) made.set(name, make());
  return made.get(name) as T;
}

export const lanewise = (operator: LaneOperator, size: LaneSize): Binary =>
  shared(`${operator} ${size}`, () =>
    binary((a, b) => {
      const others = lanesOf(b, 8 * size);
      return concat(lanesOf(a, 8 * size).map((lane, index) => ON_LANES[operator](lane, others[index])));
    }),
  );

export const shiftLanes = (operator: ShiftOperator, size: LaneSize): Binary =>
  shared(`${operator} ${size}`, () =>
    binary((a, count) => concat(lanesOf(a, 8 * size).map((lane) => SHIFTS[operator](lane, count)))),
  );

export const shuffle = (sources: readonly number[]): Binary =>
  shared(`shuffle ${sources}`, () =>
    binary((a, b) => concat(sources.map((source) => extract(source < 16 ? a : b, 8 * (source & 15), 8)))),
  );

/** The entry that the low bits of an index name. There are a power of two of them. */
function entryAt(entries: Term[], index: Term): Term {
  let rest = entries;
  for (let bit = 0; rest.length > 1; bit++) {
    const pairs = rest;
    rest = Array.from({ length: pairs.length / 2 }, (_, at) =>
      choose(bitOf(index, bit), pairs[2 * at + 1], pairs[2 * at]),
    );
  }
  return rest[0];
}

export const swizzle: Binary = binary((table, indices) => {
  const entries = lanesOf(table, 8);
  const lookUp = (index: Term): Term =>
    choose(equalsZero(extract(index, 4, 4)), entryAt(entries, index), constant(0, 8));
  return concat(lanesOf(indices, 8).map(lookUp));
});

export const splat = (size: LaneSize): Unary =>
  shared(`splat ${size}`, () => unary((a) => concat(new Array(16 / size).fill(extract(a, 0, 8 * size)))));

export const bitmask = (size: LaneSize): Unary =>
  shared(`bitmask ${size}`, () => unary((a) => resize(concat(lanesOf(a, 8 * size).map(signOf)), 32)));

export const spread = (size: LaneSize): Unary =>
  shared(`spread ${size}`, () =>
    unary((a) => concat(lanesOf(extract(a, 0, 16 / size), 1).map((bit) => copiesOf(bit, 8 * size)))),
  );

export const bitselect: Ternary = ternary((mask, a, b) => or(and(mask, a), and(not(mask), b)));
