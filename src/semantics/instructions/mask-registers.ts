import type { LaneSize, Value } from '../../ir/nodes.ts';
import { i64 } from '../../ir/values.ts';
import { not, ones, truncate } from '../bits.ts';
import type { Context } from '../context.ts';
import type { FlagValues } from '../flags.ts';
import { partsOf, spreadBits } from '../lanes.ts';
import { readMask, writeMask } from '../masks.ts';
import type { Meaning, Specs } from '../spec.ts';
import { producing, sized } from '../vector-specs.ts';

type Operation = (a: Value, b: Value, c: Context) => Value;

const computing =
  (operation: Operation) =>
  (size: number): Meaning =>
  (c) => {
    const [a, b] = c.operands.slice(1).map((operand) => readMask(c, operand, size));
    writeMask(c, c.operands[0], truncate(operation(a, b, c), size));
  };

const everyWidth = (stem: string, operation: Operation): Specs => sized(`${stem}*`, 'bwdq', computing(operation));

const shifting =
  (shift: (value: Value, count: Value) => Value): Operation =>
  (value, count, c) =>
    c.immediate() < 64 ? shift(value, count) : i64.const(0);

/** The first source above the second, each of `half` bytes. */
const joining = (half: number): Meaning =>
  computing((a, b) => i64.or(i64.shl(a, i64.const(8 * half)), truncate(b, half)))(2 * half);

const testing =
  (flags: (a: Value, b: Value, size: number) => FlagValues) =>
  (size: LaneSize): Meaning =>
  (c) => {
    const [a, b] = c.operands.map((operand) => readMask(c, operand, size));
    c.setFlags(flags(a, b, size));
  };

export const maskRegisters: Specs = {
  ...everyWidth('kmov', (value) => value),
  ...everyWidth('knot', not),
  ...everyWidth('kand', i64.and),
  ...everyWidth('kandn', (a, b) => i64.and(not(a), b)),
  ...everyWidth('kor', i64.or),
  ...everyWidth('kxor', i64.xor),
  ...everyWidth('kxnor', (a, b) => not(i64.xor(a, b))),
  ...everyWidth('kadd', i64.add),
  ...everyWidth('kshiftl', shifting(i64.shl)),
  ...everyWidth('kshiftr', shifting(i64.shr_u)),
  kunpckbw: joining(1),
  kunpckwd: joining(2),
  kunpckdq: joining(4),
  ...sized(
    'kortest*',
    'bwdq',
    testing((a, b, size) => ({ zf: i64.eqz(i64.or(a, b)), cf: i64.eq(i64.or(a, b), i64.const(ones(size))) })),
  ),
  ...sized(
    'ktest*',
    'bwdq',
    testing((a, b) => ({ zf: i64.eqz(i64.and(a, b)), cf: i64.eqz(i64.and(not(a), b)) })),
  ),
  ...sized('vpmovm2*', 'bwdq', (lane) =>
    producing(lane, (c) => {
      const bits = readMask(c, c.operands[1], 8);
      return partsOf(c.size, (part) => spreadBits(bits, lane, part));
    }),
  ),
};
