/** Counting, picking and multiplying the bits within lanes. */
import type { LaneSize, Value } from '../../ir/nodes.ts';
import { i8x16, i32, i64, i64x2, LANES, select, v128, ZEROS } from '../../ir/values.ts';
import { bitAt } from '../bits.ts';
import type { Context } from '../context.ts';
import { isZero, sumOfBytes, withLane } from '../lanes.ts';
import type { Specs } from '../spec.ts';
import { eachLane, type PartOperation, partwise, sized, withAvx } from '../vector-specs.ts';

const everyByte = (value: number): Value => v128.const(() => value);
const BITS_IN_NIBBLE = v128.const((nibble) => [0, 1, 2, 3].filter((bit) => (nibble >> bit) & 1).length);

function countOnes(c: Context, part: Value, size: LaneSize): Value {
  const bytes = c.keep(part);
  const nibbles = [v128.and(bytes, everyByte(15)), i8x16.shr_u(bytes, i32.const(4))];
  const [low, high] = nibbles.map((each) => v128.swizzle(BITS_IN_NIBBLE, each));
  return sumOfBytes(c, i8x16.add(low, high), size);
}

/** Once the top bit that is set has been copied all the way down, the leading zeros are the only ones left. */
function countLeadingZeros(c: Context, part: Value, size: LaneSize): Value {
  let filled = part;
  for (let span = 1; span < 8 * size; span *= 2)
    filled = c.keep(v128.or(filled, LANES[size].shr_u(filled, i32.const(span))));
  return countOnes(c, v128.not(filled), size);
}

/** Each byte of the first source names the bit, in its quadword of the second, from which to take eight. */
const pickBytes: PartOperation = (starts, data, c) => {
  const ownQuadword = v128.const((byte) => byte & 8);
  const byte = c.keep(v128.or(v128.and(i8x16.shr_u(starts, i32.const(3)), everyByte(7)), ownQuadword));
  let picked = ZEROS;
  for (let bit = 0; bit < 8; bit++) {
    const rotated = v128.or(i64x2.shr_u(data, i32.const(bit)), i64x2.shl(data, i32.const(-bit)));
    picked = v128.bitselect(
      i8x16.eq(v128.and(starts, everyByte(7)), everyByte(bit)),
      v128.swizzle(rotated, byte),
      picked,
    );
  }
  return picked;
};

/** Each quadword of the second source is a matrix of bits, with its last row first. It multiplies each byte of the first. */
const affine: PartOperation = (bytes, matrices, c) => {
  let result = everyByte(c.immediate());
  for (let bit = 0; bit < 8; bit++) {
    const rows = v128.shuffle(matrices, ZEROS, (byte) => (byte & 8) + 7 - bit);
    const isEven = isZero(v128.and(countOnes(c, v128.and(rows, bytes), 1), everyByte(1)), 1);
    result = v128.xor(result, v128.andnot(everyByte(1 << bit), isEven));
  }
  return result;
};

/** Long multiplication of the quadwords that the immediate chooses, with xor in place of addition. */
const carrylessProduct: PartOperation = (first, second, c) => {
  const a = c.keep(i64x2.extract(first, c.immediate() & 1));
  const b = c.keep(i64x2.extract(second, (c.immediate() >> 4) & 1));
  let [low, high] = [i64.const(0), i64.const(0)];
  for (let bit = 0; bit < 64; bit++) {
    const term = c.keep(select(bitAt(b, i64.const(bit)), a, i64.const(0)));
    low = i64.xor(low, i64.shl(term, i64.const(bit)));
    if (bit > 0) high = i64.xor(high, i64.shr_u(term, i64.const(64 - bit)));
  }
  return withLane(v128.from(low), 8, 1, v128.from(high));
};

export const vectorBits: Specs = {
  ...sized('vpopcnt*', 'bwdq', (size) => eachLane(size, (part, c) => countOnes(c, part, size))),
  ...sized('vplzcnt*', 'dq', (size) => eachLane(size, (part, c) => countLeadingZeros(c, part, size))),
  vpmultishiftqb: partwise(1, pickBytes),
  ...withAvx({ gf2p8affineqb: partwise(1, affine), pclmulqdq: partwise(8, carrylessProduct) }),
};
