/** Integers of 1, 2, 4 or 8 bytes are held zero-extended in an i64; truth values are an i32 of 0 or 1. */
import type { Value } from '../ir/nodes.ts';
import { i32, i64, select } from '../ir/values.ts';

export const ones = (size: number): bigint => (1n << BigInt(8 * size)) - 1n;

export const truncate = (value: Value, size: number): Value =>
  size === 8 ? value : i64.and(value, i64.const(ones(size)));

export const signExtend = (value: Value, size: number): Value =>
  size === 8 ? value : i64.sign_extend(value, size as 1 | 2 | 4);

export const not = (value: Value): Value => i64.xor(value, i64.const(-1));
export const nonZero = (value: Value): Value => i64.ne(value, i64.const(0));
export const bitAt = (value: Value, position: Value): Value =>
  i32.and(i32.wrap(i64.shr_u(value, position)), i32.const(1));
export const signOf = (value: Value, size: number): Value => bitAt(value, i64.const(8 * size - 1));

/** Non-zero unless the address is a multiple of `size`, a power of two. */
export const misalignment = (address: Value, size: number): Value => i32.and(i32.wrap(address), i32.const(size - 1));

/** As many low bits set as `count` says, or all 64. */
export const lowOnes = (count: Value): Value =>
  select(i64.lt_u(count, i64.const(64)), not(i64.shl(i64.const(-1), count)), i64.const(-1));
