import { type Code, i32, i64, select } from '../../engines/wasm/binary/code.ts';
import { bitAt, LOAD, nonZero, not, STORE, signExtend, signOf, truncate } from '../bits.ts';
import type { Context } from '../context.ts';
import type { Entries, Meaning } from '../entry.ts';
import type { FlagValues } from '../flags.ts';

const [NONE, ONE] = [i64.const(0), i64.const(1)];
const lowestBit = (value: Code): Code => i64.and(value, i64.sub(NONE, value));
const withoutLowestBit = (value: Code): Code => i64.and(value, i64.sub(value, ONE));
const lowBits = (value: Code, count: Code): Code =>
  select(i64.lt_u(count, i64.const(64)), i64.and(value, i64.sub(i64.shl(ONE, count), ONE)), value);

/** The first operand gets a function of the others, and ZF and SF describe it. */
const computing =
  (compute: (c: Context, a: Code, b: Code) => Code, more?: (c: Context, a: Code, b: Code) => FlagValues): Meaning =>
  (c) => {
    const [a, b] = c.operands.slice(1).map((operand) => c.read(operand));
    const result = c.keep(truncate(compute(c, a, b), c.size));
    c.setFlags({ zf: i64.eqz(result), sf: signOf(result, c.size), ...more?.(c, a, b) });
    c.write(c.operands[0], result);
  };

const carryIfZero = (_: Context, value: Code): FlagValues => ({ cf: i64.eqz(value) });

/** With a source of 0, Intel's and AMD's CPUs both leave the destination alone. */
const scanning =
  (position: (value: Code) => Code): Meaning =>
  (c) => {
    const value = c.read(c.operands[1]);
    c.setFlags({ zf: i64.eqz(value) });
    c.f.if(nonZero(value), () => c.write(c.operands[0], position(value)));
  };

const testingBit =
  (change?: (value: Code, bit: Code) => Code): Meaning =>
  (c) => {
    const [target, source] = c.operands;
    const offset = c.read(source);
    const position = i64.and(offset, i64.const(8 * c.size - 1));
    const outcome = (value: Code): Code | undefined => {
      c.setFlags({ cf: bitAt(value, position) });
      return change?.(value, i64.shl(ONE, position));
    };
    if (target.kind !== 'memory' || source.kind === 'immediate') {
      const changed = outcome(c.read(target));
      if (changed) c.write(target, changed);
      return;
    }
    // A register's offset is signed, and reaches past the operand into a string of bits.
    const distance = i64.and(i64.shr_s(signExtend(offset, c.size), i64.const(3)), i64.const(-c.size));
    const address = c.keep(truncate(i64.add(c.addressOf(target), distance), target.addressSize));
    const changed = outcome(c.keep(LOAD[c.size](c.access(address, c.size, false))));
    if (changed) c.f.emit(STORE[c.size](c.access(address, c.size, true), changed));
  };

/** Pairs each set bit of the mask with the next bit up from bit 0. */
const alongMask =
  (contribution: (value: Code, maskBit: Code, denseBit: Code) => Code): Meaning =>
  (c) => {
    const value = c.read(c.operands[1]);
    const mask = c.variable('i64', c.read(c.operands[2]));
    const [dense, result] = [c.variable('i64', ONE), c.variable('i64', NONE)];
    c.f.while(nonZero(mask.get), () => {
      c.f.emit(result.set(i64.or(result.get, contribution(value, lowestBit(mask.get), dense.get))));
      c.f.emit(mask.set(withoutLowestBit(mask.get)), dense.set(i64.shl(dense.get, ONE)));
    });
    c.write(c.operands[0], result.get);
  };

const CRC32C = 0x82f63b78;

export const bitManipulation: Entries = {
  bsf: scanning(i64.ctz),
  bsr: scanning((value) => i64.sub(i64.const(63), i64.clz(value))),
  tzcnt: computing((c, value) => select(i64.eqz(value), i64.const(8 * c.size), i64.ctz(value)), carryIfZero),
  lzcnt: computing((c, value) => i64.sub(i64.clz(value), i64.const(64 - 8 * c.size)), carryIfZero),
  popcnt: computing((_, value) => i64.popcnt(value)),
  bt: testingBit(),
  bts: testingBit(i64.or),
  btr: testingBit((value, bit) => i64.and(value, not(bit))),
  btc: testingBit(i64.xor),
  andn: computing((_, a, b) => i64.and(not(a), b)),
  blsi: computing(
    (_, value) => lowestBit(value),
    (_, value) => ({ cf: nonZero(value) }),
  ),
  blsr: computing((_, value) => withoutLowestBit(value), carryIfZero),
  blsmsk: computing((_, value) => i64.xor(value, i64.sub(value, ONE)), carryIfZero),
  bzhi: computing(
    (_, value, index) => lowBits(value, truncate(index, 1)),
    (c, _, index) => ({ cf: i64.ge_u(truncate(index, 1), i64.const(8 * c.size)) }),
  ),
  bextr: computing((_, value, field) => {
    const start = truncate(field, 1);
    const moved = select(i64.lt_u(start, i64.const(64)), i64.shr_u(value, start), NONE);
    return lowBits(moved, truncate(i64.shr_u(field, i64.const(8)), 1));
  }),
  pdep: alongMask((value, maskBit, denseBit) => select(nonZero(i64.and(value, denseBit)), maskBit, NONE)),
  pext: alongMask((value, maskBit, denseBit) => select(nonZero(i64.and(value, maskBit)), denseBit, NONE)),

  crc32(c) {
    const [destination, source] = c.operands;
    const crc = c.variable('i64', i64.xor(truncate(c.read(destination), 4), c.read(source)));
    const steps = c.variable('i32', i32.const(8 * source.size));
    c.f.while(steps.get, () => {
      c.f.emit(crc.set(i64.xor(i64.shr_u(crc.get, ONE), i64.mul(i64.and(crc.get, ONE), i64.const(CRC32C)))));
      c.f.emit(steps.set(i32.sub(steps.get, i32.const(1))));
    });
    c.write(destination, crc.get);
  },
};
