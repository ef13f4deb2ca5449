/** Functions of vector values. They may use an input more than once, so it should be kept. */
import type { LaneSize, Value } from '../ir/nodes.ts';
import { i32, i64, LANES, lanesOf, v128, ZEROS } from '../ir/values.ts';
import type { Context } from './context.ts';

/** 128-bit parts, lowest first. */
export type Vector = Value[];

export const partsOf = <T>(size: number, partAt: (index: number) => T): T[] =>
  Array.from({ length: Math.ceil(size / 16) }, (_, index) => partAt(index));

/** One lane of a whole vector, zero-extended to an i64. */
export const laneAt = (value: Vector, size: LaneSize, lane: number): Value =>
  LANES[size].extract(value[(lane * size) >> 4], lane % (16 / size));

/** Gathers the top bit of every lane into an i64. */
export function signBits(value: Vector, size: LaneSize): Value {
  return value
    .map((part) => i64.extend_u(LANES[size].bitmask(part)))
    .reduce((low, bits, index) => i64.or(low, i64.shl(bits, i64.const((16 / size) * index))));
}

/** The reverse of `signBits`, for one part: a lane is all ones where its bit is set. */
export const spreadBits = (bits: Value, size: LaneSize, part: number): Value =>
  LANES[size].spread(part === 0 ? bits : i64.shr_u(bits, i64.const((16 / size) * part)));

export const isZero = (part: Value, size: LaneSize): Value => LANES[size].eq(part, ZEROS);
export const isNegative = (part: Value, size: LaneSize): Value => LANES[size].gt_s(ZEROS, part);

export const greater = (a: Value, b: Value, size: LaneSize, signed: boolean): Value =>
  LANES[size][signed ? 'gt_s' : 'gt_u'](a, b);

export function extreme(name: 'min' | 'max', a: Value, b: Value, size: LaneSize, sign: 's' | 'u'): Value {
  if (size !== 8) return LANES[size][`${name}_${sign}`](a, b);
  // The IR has none for 8-byte lanes.
  return v128.bitselect(name === 'max' ? LANES[8][`gt_${sign}`](a, b) : LANES[8][`gt_${sign}`](b, a), a, b);
}

/** The low and the high half of each lane, each extended to the whole lane. */
export function halvesOf(part: Value, size: LaneSize, sign: 's' | 'u'): [Value, Value] {
  const half = i32.const(4 * size);
  const down = LANES[size][`shr_${sign}`];
  return [down(LANES[size].shl(part, half), half), down(part, half)];
}

/** Adds up the bytes of each lane. */
export function sumOfBytes(c: Context, part: Value, size: LaneSize): Value {
  if (size === 1) return part;
  return LANES[size].add(...halvesOf(c.keep(sumOfBytes(c, part, (size / 2) as LaneSize)), size, 'u'));
}

/** As the source of a lane: zero. */
export const NOTHING = -1;

/** Builds `size` bytes from lanes of `from`. `sourceOf` says which goes to each place. */
export function rearrange(from: Vector, size: number, laneSize: number, sourceOf: (lane: number) => number): Vector {
  return partsOf(size, (part) => {
    const bytes = Array.from({ length: 16 }, (_, byte) => {
      const place = 16 * part + byte;
      const source = place < size ? sourceOf(Math.floor(place / laneSize)) : NOTHING;
      return source === NOTHING ? NOTHING : source * laneSize + (place % laneSize);
    });
    const [first, second = first, ...others] = new Set(bytes.map((byte) => byte >> 4));
    const merge = (built: Value, next: number, otherwise: (index: number) => number): Value =>
      v128.shuffle(built, from[next] ?? ZEROS, (i) => (bytes[i] >> 4 === next ? 16 + (bytes[i] & 15) : otherwise(i)));
    const pair = merge(from[first] ?? ZEROS, second, (i) => bytes[i] & 15);
    return others.reduce((built, next) => merge(built, next, (i) => i), pair);
  });
}

/** `rearrange` for one part, from the lanes of `a` and then those of `b`. */
export const pick = (a: Value, b: Value, laneSize: number, sourceOf: (lane: number) => number): Value =>
  rearrange([a, b], 16, laneSize, sourceOf)[0];

/** A part with one lane replaced by the first of another. */
export const withLane = (part: Value, size: LaneSize, lane: number, other: Value): Value =>
  pick(part, other, size, (each) => (each === lane ? 16 / size : each));

export const evenLanes = (a: Value, b: Value, size: LaneSize): Value => pick(a, b, size, (lane) => 2 * lane);
export const oddLanes = (a: Value, b: Value, size: LaneSize): Value => pick(a, b, size, (lane) => 2 * lane + 1);

/** The lanes of `table` that a part's lanes name. An index wraps around. */
export function lookUpLanes(table: Vector, indices: Value, size: LaneSize): Value {
  const wrapped = v128.and(
    indices,
    lanesOf(size, () => (16 * table.length) / size - 1),
  );
  const starts = v128.shuffle(LANES[size].shl(wrapped, i32.const(Math.log2(size))), ZEROS, (i) => i - (i % size));
  const bytesIn = (part: number): Value =>
    LANES[1].add(
      starts,
      v128.const((i) => (i % size) - 16 * part),
    );
  return table.map((part, index) => v128.swizzle(part, bytesIn(index))).reduce((a, b) => v128.or(a, b));
}
