import { type Code, i32, i64, select } from '../engines/wasm/binary/code.ts';
import type { Flag } from '../x86/registers.ts';
import { bitAt, signOf, truncate } from './bits.ts';
import type { Context } from './context.ts';

export type FlagValues = Partial<Record<Flag, Code>>;

/** The flags that describe a truncated result. */
export function resultFlags(result: Code, size: number): FlagValues {
  const evenParity = i32.eqz(i32.and(i32.popcnt(i32.wrap(truncate(result, 1))), i32.const(1)));
  return { zf: i64.eqz(result), sf: signOf(result, size), pf: evenParity };
}

function carryFlags(a: Code, b: Code, result: Code, size: number): FlagValues {
  return { ...resultFlags(result, size), af: bitAt(i64.xor(i64.xor(a, b), result), i64.const(4)) };
}

export interface Arithmetic {
  result: Code;
  flags: FlagValues;
}

export function add(c: Context, a: Code, b: Code, size: number, carry?: Code): Arithmetic {
  const sum = i64.add(a, b);
  const result = c.keep(truncate(carry ? i64.add(sum, i64.extend_u(carry)) : sum, size));
  const cf = carry ? select(carry, i64.le_u(result, a), i64.lt_u(result, a)) : i64.lt_u(result, a);
  const of = signOf(i64.and(i64.xor(a, result), i64.xor(b, result)), size);
  return { result, flags: { ...carryFlags(a, b, result, size), cf, of } };
}

export function subtract(c: Context, a: Code, b: Code, size: number, borrow?: Code): Arithmetic {
  const difference = i64.sub(a, b);
  const result = c.keep(truncate(borrow ? i64.sub(difference, i64.extend_u(borrow)) : difference, size));
  const cf = borrow ? select(borrow, i64.le_u(a, b), i64.lt_u(a, b)) : i64.lt_u(a, b);
  const of = signOf(i64.and(i64.xor(a, b), i64.xor(a, result)), size);
  return { result, flags: { ...carryFlags(a, b, result, size), cf, of } };
}

type Condition = (c: Context) => Code;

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

/** Sixteen entries, such as `sete` and its kin. */
export function forEachCondition<T>(stem: string, make: (condition: Condition) => T): Record<string, T> {
  return Object.fromEntries(
    PAIRS.flatMap(([suffix, opposite, holds]) => [
      [stem + suffix, make(holds)],
      [stem + opposite, make((c) => i32.eqz(holds(c)))],
    ]),
  );
}
