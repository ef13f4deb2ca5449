import type { Value } from '../ir/nodes.ts';
import { i32, i64, select } from '../ir/values.ts';
import { FLAG_BITS, FLAGS, type Flag, flagMask } from '../x86/registers.ts';
import { bitAt, signOf, truncate } from './bits.ts';
import type { Context } from './context.ts';

export type FlagValues = Partial<Record<Flag, Value>>;

export const undefinedFlag = (flag: Flag): Value => ({ op: 'undefined', type: 'i32', flag });

/** A value for each of a set of flags that is laid out as RFLAGS. */
export const eachFlag = (set: number, valueFor: (flag: Flag) => Value): FlagValues =>
  Object.fromEntries(FLAGS.filter((flag) => set & flagMask(flag)).map((flag) => [flag, valueFor(flag)]));

/** The flags as an i32 that is laid out as RFLAGS. */
export const packedFlags = (c: Context): Value =>
  FLAGS.map((flag) => i32.shl(c.flag(flag), i32.const(FLAG_BITS[flag]))).reduce((a, b) => i32.or(a, b));

/** The reverse, for a set of them, from a kept i64. */
export const unpackedFlags = (word: Value, set: number): FlagValues =>
  eachFlag(set, (flag) => bitAt(word, i64.const(FLAG_BITS[flag])));

/** The flags that describe a truncated result. */
export function resultFlags(result: Value, size: number): FlagValues {
  const evenParity = i32.eqz(i32.and(i32.popcnt(i32.wrap(truncate(result, 1))), i32.const(1)));
  return { zf: i64.eqz(result), sf: signOf(result, size), pf: evenParity };
}

function carryFlags(a: Value, b: Value, result: Value, size: number): FlagValues {
  return { ...resultFlags(result, size), af: bitAt(i64.xor(i64.xor(a, b), result), i64.const(4)) };
}

export interface Arithmetic {
  result: Value;
  flags: FlagValues;
}

export function add(c: Context, a: Value, b: Value, size: number, carry?: Value): Arithmetic {
  const sum = i64.add(a, b);
  const result = c.keep(truncate(carry ? i64.add(sum, i64.extend_u(carry)) : sum, size));
  const cf = carry ? select(carry, i64.le_u(result, a), i64.lt_u(result, a)) : i64.lt_u(result, a);
  const of = signOf(i64.and(i64.xor(a, result), i64.xor(b, result)), size);
  return { result, flags: { ...carryFlags(a, b, result, size), cf, of } };
}

export function subtract(c: Context, a: Value, b: Value, size: number, borrow?: Value): Arithmetic {
  const difference = i64.sub(a, b);
  const result = c.keep(truncate(borrow ? i64.sub(difference, i64.extend_u(borrow)) : difference, size));
  const cf = borrow ? select(borrow, i64.le_u(a, b), i64.lt_u(a, b)) : i64.lt_u(a, b);
  const of = signOf(i64.and(i64.xor(a, b), i64.xor(a, result)), size);
  return { result, flags: { ...carryFlags(a, b, result, size), cf, of } };
}

type Condition = (c: Context) => Value;

const less: Condition = (c) => i32.xor(c.flag('sf'), c.flag('of'));

/** A condition's suffix, its opposite's, and when it holds. */
const PAIRS: [string, string, Condition][] = [
  ['o', 'no', (c) => c.flag('of')],
  ['b', 'ae', (c) => c.flag('cf')],
  ['e', 'ne', (c) => c.flag('zf')],
  ['be', 'a', (c) => i32.or(c.flag('cf'), c.flag('zf'))],
  ['s', 'ns', (c) => c.flag('sf')],
  ['p', 'np', (c) => c.flag('pf')],
  ['l', 'ge', less],
  ['le', 'g', (c) => i32.or(less(c), c.flag('zf'))],
];

/** Sixteen specs, such as `sete` and its kin. */
export function forEachCondition<T>(stem: string, make: (condition: Condition) => T): Record<string, T> {
  return Object.fromEntries(
    PAIRS.flatMap(([suffix, opposite, holds]) => [
      [stem + suffix, make(holds)],
      [stem + opposite, make((c) => i32.eqz(holds(c)))],
    ]),
  );
}
