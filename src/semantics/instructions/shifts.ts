import { type Code, i32, i64 } from '../../engines/wasm/binary/code.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { bitAt, nonZero, signExtend, signOf, truncate } from '../bits.ts';
import type { Context } from '../context.ts';
import type { Entries, Entry, Meaning } from '../entry.ts';
import { type Arithmetic, resultFlags } from '../flags.ts';

/** The outcome for a count other than 0. OF follows the rule for a count of 1, as most CPUs have it. */
type Shift = (c: Context, value: Code, count: Code) => Arithmetic;

const ONE = i64.const(1);
const width = (c: Context): Code => i64.const(8 * c.size);
const less1 = (count: Code): Code => i64.sub(count, ONE);
const countMask = (size: number): number => (size === 8 ? 63 : 31);
const countOf = (c: Context): Code =>
  c.keep(i64.and(c.read(c.operands[c.operands.length - 1]), i64.const(countMask(c.size))));
const topBitsDiffer = (c: Context, value: Code): Code => signOf(i64.xor(value, i64.shl(value, ONE)), c.size);

function countMayBeZero({ operands }: Instruction): boolean {
  const count = operands[operands.length - 1];
  return count.kind !== 'immediate' || (Number(count.value) & countMask(operands[0].size)) === 0;
}

const shifting = (shift: Shift): Entry => ({
  meaning(c) {
    const value = c.read(c.operands[0]);
    const count = countOf(c);
    const final = c.variable('i64', value);
    c.f.if(nonZero(count), () => {
      const { result, flags } = shift(c, value, count);
      c.f.emit(final.set(result));
      c.setFlags(flags);
    });
    c.write(c.operands[0], final.get);
  },
  mayKeepFlags: countMayBeZero,
});

function shifted(c: Context, value: Code, unmasked: Code, cf: Code): Arithmetic {
  const result = c.keep(truncate(unmasked, c.size));
  return { result, flags: { ...resultFlags(result, c.size), cf, of: signOf(i64.xor(value, result), c.size) } };
}

const lastOutLeft = (c: Context, value: Code, count: Code): Code => signOf(i64.shl(value, less1(count)), c.size);

const left: Shift = (c, value, count) => shifted(c, value, i64.shl(value, count), lastOutLeft(c, value, count));
const right: Shift = (c, value, count) => shifted(c, value, i64.shr_u(value, count), bitAt(value, less1(count)));
const rightSigned: Shift = (c, value, count) => {
  const wide = signExtend(value, c.size);
  return shifted(c, value, i64.shr_s(wide, count), bitAt(wide, less1(count)));
};

function rotateLeft(c: Context, value: Code, count: Code): Code {
  const by = i64.and(count, i64.const(8 * c.size - 1));
  return c.keep(truncate(i64.or(i64.shl(value, by), i64.shr_u(value, i64.sub(width(c), by))), c.size));
}
const rotateRight = (c: Context, value: Code, count: Code): Code => rotateLeft(c, value, i64.sub(width(c), count));

/** `turn` rotates by one place through the carry. */
const throughCarry =
  (turn: (c: Context, value: Code, carry: Code) => { value: Code; carry: Code }): Shift =>
  (c, start, count) => {
    const [value, steps] = [c.variable('i64', start), c.variable('i64', count)];
    const [carry, overflow] = [c.variable('i32', c.flag('cf')), c.variable('i32', c.flag('of'))];
    c.f.while(nonZero(steps.get), () => {
      const before = c.keep(value.get);
      const after = turn(c, before, i64.extend_u(carry.get));
      c.f.emit(value.set(truncate(after.value, c.size)), carry.set(after.carry), steps.set(less1(steps.get)));
      c.f.emit(overflow.set(signOf(i64.xor(before, value.get), c.size)));
    });
    return { result: value.get, flags: { cf: carry.get, of: overflow.get } };
  };

/** The result of a 16-bit double shift by more than 16 is undefined. */
function incoming(c: Context, count: Code): Code {
  if (c.size === 2) c.stopIf(i64.gt_u(count, width(c)), 'unsupported');
  return c.read(c.operands[1]);
}

const withoutFlags =
  (shift: (c: Context, value: Code, count: Code) => Code): Meaning =>
  (c) =>
    c.write(c.operands[0], shift(c, c.read(c.operands[1]), countOf(c)));

export const shifts: Entries = {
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
  rcl: shifting(
    throughCarry((c, value, carry) => ({ value: i64.or(i64.shl(value, ONE), carry), carry: signOf(value, c.size) })),
  ),
  rcr: shifting(
    throughCarry((c, value, carry) => ({
      value: i64.or(i64.shr_u(value, ONE), i64.shl(carry, less1(width(c)))),
      carry: bitAt(value, i64.const(0)),
    })),
  ),
  shld: shifting((c, value, count) => {
    const joined = i64.or(i64.shl(value, count), i64.shr_u(incoming(c, count), i64.sub(width(c), count)));
    return shifted(c, value, joined, lastOutLeft(c, value, count));
  }),
  shrd: shifting((c, value, count) => {
    const joined = i64.or(i64.shr_u(value, count), i64.shl(incoming(c, count), i64.sub(width(c), count)));
    return shifted(c, value, joined, bitAt(value, less1(count)));
  }),
  shlx: withoutFlags((_, value, count) => i64.shl(value, count)),
  shrx: withoutFlags((_, value, count) => i64.shr_u(value, count)),
  sarx: withoutFlags((c, value, count) => i64.shr_s(signExtend(value, c.size), count)),
  rorx: withoutFlags(rotateRight),
};
