/** Functions of vector values. They emit nothing, so their inputs should be kept. */
import { type Code, i32, i64 } from '../engines/wasm/binary/code.ts';
import { i16x8, LANES, type LaneSize, lanesOf, v128, ZEROS } from '../engines/wasm/binary/simd.ts';

/** 128-bit parts, lowest first. */
export type Vector = Code[];

export const partsOf = <T>(size: number, partAt: (index: number) => T): T[] =>
  Array.from({ length: Math.ceil(size / 16) }, (_, index) => partAt(index));

export const fromInteger = (value: Code): Code => LANES[8].replace(ZEROS, 0, value);

/** One lane, zero-extended to an i64. */
export function laneAt(part: Code, size: LaneSize, lane: number): Code {
  const value = LANES[size].extract(part, lane);
  return size === 8 ? value : i64.extend_u(value);
}

/** An i64 as the type that lanes of this size are made from. */
export const asLane = (value: Code, size: LaneSize): Code => (size === 8 ? value : i32.wrap(value));
export const splat = (value: Code, size: LaneSize): Code => LANES[size].splat(asLane(value, size));

/** Gathers the top bit of every lane into an i64. */
export function signBits(value: Vector, size: LaneSize): Code {
  return value
    .map((part) => i64.extend_u(LANES[size].bitmask(part)))
    .reduce((low, bits, index) => i64.or(low, i64.shl(bits, i64.const((16 / size) * index))));
}

/** The reverse of `signBits`, for one part: a lane is all ones where its bit is set. */
export function spreadBits(bits: Code, size: LaneSize, part: number): Code {
  const own = i64.shr_u(bits, i64.const((16 / size) * part));
  const copies = size === 1 ? v128.shuffle(i16x8.splat(i32.wrap(own)), ZEROS, (byte) => byte >> 3) : splat(own, size);
  const places = lanesOf(size, (lane) => 1 << (lane % 8));
  return LANES[size].eq(v128.and(copies, places), places);
}

export const isZero = (part: Code, size: LaneSize): Code => LANES[size].eq(part, ZEROS);
export const isNegative = (part: Code, size: LaneSize): Code => LANES[size].gt_s(ZEROS, part);

export function greater(a: Code, b: Code, size: LaneSize, signed: boolean): Code {
  if (signed) return LANES[size].gt_s(a, b);
  const signs = lanesOf(size, () => 1n << BigInt(8 * size - 1));
  return LANES[size].gt_s(v128.xor(a, signs), v128.xor(b, signs));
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
    const merge = (built: Code, next: number, otherwise: (index: number) => number): Code =>
      v128.shuffle(built, from[next] ?? ZEROS, (i) => (bytes[i] >> 4 === next ? 16 + (bytes[i] & 15) : otherwise(i)));
    const pair = merge(from[first] ?? ZEROS, second, (i) => bytes[i] & 15);
    return others.reduce((built, next) => merge(built, next, (i) => i), pair);
  });
}

/** `rearrange` for one part, from the lanes of `a` and then those of `b`. */
export const pick = (a: Code, b: Code, laneSize: number, sourceOf: (lane: number) => number): Code =>
  rearrange([a, b], 16, laneSize, sourceOf)[0];

export const evenLanes = (a: Code, b: Code, size: LaneSize): Code => pick(a, b, size, (lane) => 2 * lane);
export const oddLanes = (a: Code, b: Code, size: LaneSize): Code => pick(a, b, size, (lane) => 2 * lane + 1);

/** The lanes of `table` that a part's lanes name. An index wraps around. */
export function lookUpLanes(table: Vector, indices: Code, size: LaneSize): Code {
  const wrapped = v128.and(
    indices,
    lanesOf(size, () => (16 * table.length) / size - 1),
  );
  const starts = v128.shuffle(LANES[size].shl(wrapped, i32.const(Math.log2(size))), ZEROS, (i) => i - (i % size));
  const bytesIn = (part: number): Code =>
    LANES[1].add(
      starts,
      v128.const((i) => (i % size) - 16 * part),
    );
  return table.map((part, index) => v128.swizzle(part, bytesIn(index))).reduce((a, b) => v128.or(a, b));
}
