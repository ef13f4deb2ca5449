/** Integers of 1, 2, 4 or 8 bytes are held zero-extended in an i64; truth values are an i32 of 0 or 1. */
import { type Code, i32, i64 } from '../engines/wasm/binary/code.ts';

export const ones = (size: number): bigint => (1n << BigInt(8 * size)) - 1n;

export const truncate = (value: Code, size: number): Code =>
  size === 8 ? value : i64.and(value, i64.const(ones(size)));

const EXTEND: Record<number, (value: Code) => Code> = { 1: i64.extend8_s, 2: i64.extend16_s, 4: i64.extend32_s };
export const signExtend = (value: Code, size: number): Code => EXTEND[size]?.(value) ?? value;

export const not = (value: Code): Code => i64.xor(value, i64.const(-1));
export const nonZero = (value: Code): Code => i64.ne(value, i64.const(0));
export const bitAt = (value: Code, position: Code): Code => i32.and(i32.wrap(i64.shr_u(value, position)), i32.const(1));
export const signOf = (value: Code, size: number): Code => bitAt(value, i64.const(8 * size - 1));

type Load = (address: Code, offset?: number) => Code;
type Store = (address: Code, value: Code, offset?: number) => Code;
export const LOAD: Record<number, Load> = { 1: i64.load8_u, 2: i64.load16_u, 4: i64.load32_u, 8: i64.load };
export const STORE: Record<number, Store> = { 1: i64.store8, 2: i64.store16, 4: i64.store32, 8: i64.store };
