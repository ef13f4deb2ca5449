/** Makes the IR's values. What has no node of its own, such as `ne` or `not`, is put in terms of those that have. */
import type { BinaryOperator, LaneOperator, LaneSize, ShiftOperator, Type, UnaryOperator, Value } from './nodes.ts';

export type Unary = (a: Value) => Value;
export type Binary = (a: Value, b: Value) => Value;

const unary =
  (op: UnaryOperator, type: 'i32' | 'i64'): Unary =>
  (a) => ({ op, type, a });
const binary =
  (op: BinaryOperator, type: Type): Binary =>
  (a, b) => ({ op, type, a, b });

const truth = (holds: boolean): Value => ({ op: 'const', type: 'i32', value: holds ? 1n : 0n });

// Tests of constants are settled at once, so that an immediate leaves no choice to be made at run time.
const eqz: Unary = (a) => (a.op === 'const' ? truth(a.value === 0n) : { op: 'eqz', type: 'i32', a });
const comparison =
  (op: 'eq' | 'lt_u', holds: (a: bigint, b: bigint) => boolean): Binary =>
  (a, b) =>
    a.op === 'const' && b.op === 'const' ? truth(holds(a.value, b.value)) : { op, type: 'i32', a, b };
const eq = comparison('eq', (a, b) => a === b);
const below = comparison('lt_u', (a, b) => a < b);

export const select = (condition: Value, a: Value, b: Value): Value =>
  condition.op === 'const' ? (condition.value ? a : b) : { op: 'select', type: a.type, condition, a, b };

function integerOperations(type: 'i32' | 'i64', width: number) {
  return {
    const: (value: number | bigint): Value => ({ op: 'const', type, value: BigInt.asUintN(width, BigInt(value)) }),
    eqz,
    eq,
    ne: (a: Value, b: Value) => eqz(eq(a, b)),
    lt_s: binary('lt_s', 'i32'),
    lt_u: below,
    gt_u: (a: Value, b: Value) => below(b, a),
    le_u: (a: Value, b: Value) => eqz(below(b, a)),
    ge_u: (a: Value, b: Value) => eqz(below(a, b)),
    clz: unary('clz', type),
    ctz: unary('ctz', type),
    popcnt: unary('popcnt', type),
    add: binary('add', type),
    sub: binary('sub', type),
    mul: binary('mul', type),
    and: binary('and', type),
    or: binary('or', type),
    xor: binary('xor', type),
    shl: binary('shl', type),
    shr_u: binary('shr_u', type),
    shr_s: binary('shr_s', type),
  };
}

export const i32 = { ...integerOperations('i32', 32), wrap: unary('wrap', 'i32') };

export const i64 = {
  ...integerOperations('i64', 64),
  extend_u: unary('extend_u', 'i64'),
  sign_extend: (a: Value, size: 1 | 2 | 4): Value => ({ op: 'sign_extend', type: 'i64', size, a }),
  quotient: (high: Value, low: Value, divisor: Value): Value => ({ op: 'quotient', type: 'i64', high, low, divisor }),
};

function sixteen(at: (index: number) => number): number[] {
  const list: number[] = [];
  for (let index = 0; index < 16; index++) list.push(at(index) & 255);
  return list;
}

const bytes = (byteAt: (index: number) => number): Value => ({ op: 'bytes', type: 'v128', bytes: sixteen(byteAt) });
export const ZEROS = bytes(() => 0);
export const ONES = bytes(() => 255);

/** A constant, lane by lane. */
export const lanesOf = (size: LaneSize, valueAt: (lane: number) => number | bigint): Value =>
  bytes((byte) => Number((BigInt(valueAt(Math.floor(byte / size))) >> BigInt(8 * (byte % size))) & 255n));

export const v128 = {
  const: bytes,
  from: (a: Value): Value => ({ op: 'to_vector', type: 'v128', a }),
  and: binary('and', 'v128'),
  or: binary('or', 'v128'),
  xor: binary('xor', 'v128'),
  not: (a: Value): Value => v128.xor(a, ONES),
  /** a & ~b */
  andnot: (a: Value, b: Value): Value => v128.and(a, v128.not(b)),
  bitselect: (mask: Value, a: Value, b: Value): Value => ({ op: 'bitselect', type: 'v128', mask, a, b }),
  /** Bytes 0–15 are a's and 16–31 are b's. */
  shuffle: (a: Value, b: Value, sourceOf: (index: number) => number): Value => ({
    op: 'shuffle',
    type: 'v128',
    a,
    b,
    sources: sixteen(sourceOf),
  }),
  swizzle: (a: Value, b: Value): Value => ({ op: 'swizzle', type: 'v128', a, b }),
};

/** Every size of lane has the first few operators, and `more` are its own. */
function laneOperations<More extends LaneOperator>(size: LaneSize, more: readonly More[]) {
  const operators = ['add', 'sub', 'eq', 'gt_s', 'gt_u', ...more] as const;
  const lanewise = operators.map((operator): [string, Binary] => [
    operator,
    (a, b) => ({ op: 'lanewise', type: 'v128', operator, size, a, b }),
  ]);
  const shift =
    (operator: ShiftOperator): Binary =>
    (a, count) => ({ op: 'shift_lanes', type: 'v128', operator, size, a, count });
  return {
    ...(Object.fromEntries(lanewise) as Record<(typeof operators)[number], Binary>),
    shl: shift('shl'),
    shr_u: shift('shr_u'),
    shr_s: shift('shr_s'),
    splat: (a: Value): Value => ({ op: 'splat', type: 'v128', size, a }),
    spread: (a: Value): Value => ({ op: 'spread', type: 'v128', size, a }),
    extract: (a: Value, index: number): Value => ({ op: 'lane', type: 'i64', size, index, a }),
    bitmask: (a: Value): Value => ({ op: 'bitmask', type: 'i32', size, a }),
  };
}

const EXTREMES = ['min_s', 'min_u', 'max_s', 'max_u'] as const;
const SATURATING = ['add_sat_s', 'add_sat_u', 'sub_sat_s', 'sub_sat_u', 'avgr_u'] as const;

export const i8x16 = laneOperations(1, [...EXTREMES, ...SATURATING]);
export const i16x8 = laneOperations(2, ['mul', ...EXTREMES, ...SATURATING]);
export const i32x4 = laneOperations(4, ['mul', ...EXTREMES]);
export const i64x2 = laneOperations(8, ['mul']);
export const LANES = { 1: i8x16, 2: i16x8, 4: i32x4, 8: i64x2 } as const;
