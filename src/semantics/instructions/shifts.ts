import type { Value } from '../../ir/nodes.ts';
import { i32, i64, select } from '../../ir/values.ts';
import { bitAt, nonZero, signExtend, signOf, truncate } from '../bits.ts';
import type { Context } from '../context.ts';
import { type Arithmetic, resultFlags, undefinedFlag } from '../flags.ts';
import type { Meaning, Spec, Specs } from '../spec.ts';

/** Gives the result for any count, the flags for a count other than 0, and OF for a count of 1. */
type Shift = (c: Context, value: Value, count: Value) => Arithmetic;

const ONE = i64.const(1);
const width = (c: Context): Value => i64.const(8 * c.size);
const less1 = (count: Value): Value => i64.sub(count, ONE);
const countMask = (size: number): number => (size === 8 ? 63 : 31);
const topBitsDiffer = (c: Context, value: Value): Value => signOf(i64.xor(value, i64.shl(value, ONE)), c.size);

function countOf(c: Context): Value {
  const count = c.operands[c.operands.length - 1];
  const mask = countMask(c.size);
  return count.kind === 'immediate' ? i64.const(c.immediate() & mask) : c.keep(i64.and(c.read(count), i64.const(mask)));
}

/** A count of 0 changes no flag, and OF is defined only for a count of 1. */
const shifting = (shift: Shift): Spec => ({
  meaning(c) {
    const value = c.read(c.operands[0]);
    const count = countOf(c);
    const { result, flags } = shift(c, value, count);
    c.setFlags({ ...flags, of: select(i64.eq(count, ONE), flags.of as Value, undefinedFlag('of')) }, nonZero(count));
    c.write(c.operands[0], result);
  },
  ownsFlags: true,
});

function shifted(c: Context, value: Value, unmasked: Value, cf: Value): Arithmetic {
  const result = c.keep(truncate(unmasked, c.size));
  const of = signOf(i64.xor(value, result), c.size);
  return { result, flags: { ...resultFlags(result, c.size), cf, of, af: undefinedFlag('af') } };
}

const lastOutLeft = (c: Context, value: Value, count: Value): Value => signOf(i64.shl(value, less1(count)), c.size);

/** Only a byte or a word can be shifted by its whole width, and CF is then undefined. */
const unlessEmptied = (c: Context, count: Value, cf: Value): Value =>
  c.size < 4 ? select(i64.lt_u(count, width(c)), cf, undefinedFlag('cf')) : cf;

const left: Shift = (c, value, count) =>
  shifted(c, value, i64.shl(value, count), unlessEmptied(c, count, lastOutLeft(c, value, count)));
const right: Shift = (c, value, count) =>
  shifted(c, value, i64.shr_u(value, count), unlessEmptied(c, count, bitAt(value, less1(count))));
const rightSigned: Shift = (c, value, count) => {
  const wide = signExtend(value, c.size);
  return shifted(c, value, i64.shr_s(wide, count), bitAt(wide, less1(count)));
};

function rotateLeft(c: Context, value: Value, count: Value): Value {
  const by = i64.and(count, i64.const(8 * c.size - 1));
  return c.keep(truncate(i64.or(i64.shl(value, by), i64.shr_u(value, i64.sub(width(c), by))), c.size));
}
const rotateRight = (c: Context, value: Value, count: Value): Value => rotateLeft(c, value, i64.sub(width(c), count));

/** The carry counts as one more bit above the value, so a rotation to the right is one to the left by the rest. */
const throughCarry =
  (direction: 'left' | 'right'): Shift =>
  (c, value, count) => {
    const bits = i64.const(8 * c.size + 1);
    const turn = c.size < 4 ? c.keep(i64.sub(count, i64.mul(i64.quotient(i64.const(0), count, bits), bits))) : count;
    const isWhole = c.keep(i64.eqz(turn));
    const by = c.keep(direction === 'left' ? turn : i64.sub(bits, turn));
    const carry = c.keep(c.flag('cf'));
    const up = i64.shl(i64.or(i64.shl(value, ONE), i64.extend_u(carry)), less1(by));
    const around = i64.shr_u(value, i64.sub(width(c), by));
    const result = c.keep(select(isWhole, value, truncate(i64.or(up, i64.shr_u(around, ONE)), c.size)));
    const cf = select(isWhole, carry, bitAt(around, i64.const(0)));
    return { result, flags: { cf, of: signOf(i64.xor(value, result), c.size) } };
  };

/** The result of a 16-bit double shift by more than 16 is undefined. */
function incoming(c: Context, count: Value): Value {
  if (c.size === 2) c.f.stopIf(i64.gt_u(count, width(c)), 'unsupported');
  return c.read(c.operands[1]);
}

const withoutFlags =
  (shift: (c: Context, value: Value, count: Value) => Value): Meaning =>
  (c) =>
    c.write(c.operands[0], shift(c, c.read(c.operands[1]), countOf(c)));

export const shifts: Specs = {
  shl: shifting(left),
  sal: shifting(left),
  shr: shifting(right),
  sar: shifting(rightSigned),
  rol: shifting((c, value, count) => {
    const result = rotateLeft(c, value, count);
    const cf = bitAt(result, i64.const(0));
    return { result, flags: { cf, of: i32.xor(cf, signOf(result, c.size)) } };
  }),
  ror: shifting((c, value, count) => {
    const result = rotateRight(c, value, count);
    return { result, flags: { cf: signOf(result, c.size), of: topBitsDiffer(c, result) } };
  }),
  rcl: shifting(throughCarry('left')),
  rcr: shifting(throughCarry('right')),
  shld: shifting((c, value, count) => {
    const joined = i64.or(i64.shl(value, count), i64.shr_u(incoming(c, count), i64.sub(width(c), count)));
    return shifted(c, value, select(nonZero(count), joined, value), lastOutLeft(c, value, count));
  }),
  shrd: shifting((c, value, count) => {
    const joined = i64.or(i64.shr_u(value, count), i64.shl(incoming(c, count), i64.sub(width(c), count)));
    return shifted(c, value, select(nonZero(count), joined, value), bitAt(value, less1(count)));
  }),
  shlx: withoutFlags((_, value, count) => i64.shl(value, count)),
  shrx: withoutFlags((_, value, count) => i64.shr_u(value, count)),
  sarx: withoutFlags((c, value, count) => i64.shr_s(signExtend(value, c.size), count)),
  rorx: withoutFlags(rotateRight),
};
