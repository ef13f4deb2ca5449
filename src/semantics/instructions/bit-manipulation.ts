import type { Value } from '../../ir/nodes.ts';
import { i64, select } from '../../ir/values.ts';
import type { GprOperand } from '../../x86/instruction.ts';
import { bitAt, lowOnes, nonZero, not, signExtend, signOf, truncate } from '../bits.ts';
import { packingRounds } from '../compaction.ts';
import type { Context } from '../context.ts';
import type { FlagValues } from '../flags.ts';
import type { Meaning, Specs } from '../spec.ts';

const [NONE, ONE] = [i64.const(0), i64.const(1)];
const lowestBit = (value: Value): Value => i64.and(value, i64.sub(NONE, value));
const withoutLowestBit = (value: Value): Value => i64.and(value, i64.sub(value, ONE));
const lowBits = (value: Value, count: Value): Value => i64.and(value, lowOnes(count));

/** The first operand gets a function of the others, and ZF and SF describe it. */
const computing =
  (
    compute: (c: Context, a: Value, b: Value) => Value,
    more?: (c: Context, a: Value, b: Value) => FlagValues,
  ): Meaning =>
  (c) => {
    const [a, b] = c.operands.slice(1).map((operand) => c.read(operand));
    const result = c.keep(truncate(compute(c, a, b), c.size));
    c.setFlags({ zf: i64.eqz(result), sf: signOf(result, c.size), ...more?.(c, a, b) });
    c.write(c.operands[0], result);
  };

const carryIfZero = (_: Context, value: Value): FlagValues => ({ cf: i64.eqz(value) });

/** With a source of 0, Intel's and AMD's CPUs both leave the destination alone. */
const scanning =
  (position: (value: Value) => Value): Meaning =>
  (c) => {
    const value = c.read(c.operands[1]);
    c.setFlags({ zf: i64.eqz(value) });
    c.writeRegister(c.operands[0] as GprOperand, position(value), nonZero(value));
  };

const testingBit =
  (change?: (value: Value, bit: Value) => Value): Meaning =>
  (c) => {
    const [target, source] = c.operands;
    const offset = c.read(source);
    const position = i64.and(offset, i64.const(8 * c.size - 1));
    const outcome = (value: Value): Value | undefined => {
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
    const changed = outcome(c.load(address, c.size));
    if (changed) c.f.store(address, c.size, [changed]);
  };

/** The bits of `b` where the mask has a 1, and those of `a` elsewhere. */
const merge = (a: Value, b: Value, mask: Value): Value => i64.or(i64.and(a, not(mask)), i64.and(b, mask));

const extractBits: Meaning = (c) => {
  const [value, mask] = c.operands.slice(1).map((operand) => c.read(operand));
  const packed = packingRounds(c, mask, 8 * c.size).reduce(
    (bits, { distance, to }) => c.keep(merge(bits, i64.shr_u(bits, i64.const(distance)), to)),
    value,
  );
  c.write(c.operands[0], lowBits(packed, i64.popcnt(mask)));
};

const depositBits: Meaning = (c) => {
  const [value, mask] = c.operands.slice(1).map((operand) => c.read(operand));
  const spread = packingRounds(c, mask, 8 * c.size).reduceRight(
    (bits, { distance, from }) => c.keep(merge(bits, i64.shl(bits, i64.const(distance)), from)),
    value,
  );
  c.write(c.operands[0], i64.and(spread, mask));
};

const CRC32C = 0x82f63b78;

export const bitManipulation: Specs = {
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
  pdep: depositBits,
  pext: extractBits,

  crc32(c) {
    const [destination, source] = c.operands;
    let crc = c.keep(i64.xor(truncate(c.read(destination), 4), c.read(source)));
    for (let bit = 0; bit < 8 * source.size; bit++) {
      crc = c.keep(i64.xor(i64.shr_u(crc, ONE), i64.and(i64.sub(NONE, i64.and(crc, ONE)), i64.const(CRC32C))));
    }
    c.write(destination, crc);
  },
};
