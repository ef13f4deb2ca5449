import { type Code, i32 } from '../../engines/wasm/binary/code.ts';
import {
  i8x16,
  i16x8,
  i32x4,
  i64x2,
  LANES,
  type LaneSize,
  lanesOf,
  v128,
  ZEROS,
} from '../../engines/wasm/binary/simd.ts';
import type { Context } from '../context.ts';
import type { Entries, Entry } from '../entry.ts';
import { evenLanes, greater, isNegative, isZero, NOTHING, oddLanes, pick } from '../lanes.ts';
import { lanewise, type PartOperation, partwise, producing, sized, withAvx, withinParts } from '../vector-entries.ts';
import { readVector } from '../vectors.ts';

type Binary = (a: Code, b: Code) => Code;

const bytesAndWords = (mnemonic: string, operation: keyof typeof i8x16 & keyof typeof i16x8): Entries => ({
  [`${mnemonic}b`]: lanewise(1, i8x16[operation] as Binary),
  [`${mnemonic}w`]: lanewise(2, i16x8[operation] as Binary),
});

function extremes(name: 'min' | 'max', sign: 's' | 'u'): Entries {
  // WebAssembly has none for 8-byte lanes.
  const quadwords: Binary = (a, b) =>
    v128.bitselect(name === 'max' ? greater(a, b, 8, sign === 's') : greater(b, a, 8, sign === 's'), a, b);
  return {
    ...withAvx(sized(`p${name}${sign}*`, 'bwd', (size) => lanewise(size, LANES[size as 1 | 2 | 4][`${name}_${sign}`]))),
    [`vp${name}${sign}q`]: lanewise(8, quadwords),
  };
}

const absolute = (lane: LaneSize): Entry =>
  producing(lane, (c) => readVector(c, c.operands[1], { lane }).map(LANES[lane].abs));

const withSignOf = (size: LaneSize): Entry =>
  lanewise(size, (a, b) =>
    v128.andnot(v128.bitselect(isNegative(b, size), LANES[size].sub(ZEROS, a), a), isZero(b, size)),
  );

/** Combines neighbouring lanes: those of the first source, then those of the second. */
const horizontal = (size: LaneSize, operation: Binary): Entry =>
  partwise(size, (a, b) => operation(evenLanes(a, b, size), oddLanes(a, b, size)));

/** Bits 16–31 of the products of words, after `adjust`. */
const highProducts = (sign: 's' | 'u', adjust = (products: Code): Code => products): Entry =>
  lanewise(2, (a, b) =>
    oddLanes(adjust(i32x4[`extmul_low_${sign}`](a, b)), adjust(i32x4[`extmul_high_${sign}`](a, b)), 2),
  );

const rounded = (products: Code): Code =>
  i32x4.shl(
    i32x4.add(
      products,
      lanesOf(4, () => 0x4000),
    ),
    i32.const(1),
  );

const wideProducts = (multiply: Binary): Entry =>
  lanewise(8, (a, b) => multiply(evenLanes(a, a, 4), evenLanes(b, b, 4)));

const multiplyAddBytes: PartOperation = (a, b) => {
  const byte = i32.const(8);
  const highBytes = (unsigned: Code, signed: Code): Code =>
    i16x8.mul(i16x8.shr_u(unsigned, byte), i16x8.shr_s(signed, byte));
  return i16x8.add_sat_s(highBytes(i16x8.shl(a, byte), i16x8.shl(b, byte)), highBytes(a, b));
};

const distances: Binary = (a, b) => v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));

/** The multiplication adds up each quadword's four words in its top one. */
const sumOfDistances: Binary = (a, b) => {
  const ones = lanesOf(2, () => 1);
  return i64x2.shr_u(i64x2.mul(i16x8.extadd_pairwise_u(distances(a, b)), ones), i32.const(48));
};

/** Slides a window of four bytes along the first source, against four fixed bytes of the second. */
const slidingDistances: PartOperation = (a, b, c, part) => {
  const control = c.immediate() >> (3 * part);
  const term = (offset: number): Code => {
    const sliding = v128.shuffle(a, a, (byte) => (control & 4) + offset + byte);
    return i16x8.extend_low_u(
      distances(
        sliding,
        v128.shuffle(b, b, () => 4 * (control & 3) + offset),
      ),
    );
  };
  return [0, 1, 2, 3].map(term).reduce((x, y) => i16x8.add(x, y));
};

/** With each word above its position, the least doubleword is the first least word. */
function leastWord(words: Code, c: Context): Code {
  const positions = lanesOf(2, (lane) => lane);
  const keys = (first: number): Code => pick(positions, words, 2, (lane) => first + (lane >> 1) + 8 * (lane & 1));
  let least = i32x4.min_u(keys(0), keys(4));
  for (const distance of [2, 1]) {
    const kept = c.keep(least, 'v128');
    least = i32x4.min_u(
      kept,
      pick(kept, kept, 4, (lane) => lane ^ distance),
    );
  }
  return pick(least, ZEROS, 2, (lane) => (lane < 2 ? 1 - lane : NOTHING));
}

export const vectorArithmetic: Entries = {
  ...withAvx({
    ...sized('padd*', 'bwdq', (size) => lanewise(size, LANES[size].add)),
    ...sized('psub*', 'bwdq', (size) => lanewise(size, LANES[size].sub)),
    ...bytesAndWords('padds', 'add_sat_s'),
    ...bytesAndWords('paddus', 'add_sat_u'),
    ...bytesAndWords('psubs', 'sub_sat_s'),
    ...bytesAndWords('psubus', 'sub_sat_u'),
    ...bytesAndWords('pavg', 'avgr_u'),
    ...sized('pabs*', 'bwd', absolute),
    ...sized('psign*', 'bwd', withSignOf),
    ...sized('phadd*', 'wd', (size) => horizontal(size, LANES[size].add)),
    ...sized('phsub*', 'wd', (size) => horizontal(size, LANES[size].sub)),
    phaddsw: horizontal(2, i16x8.add_sat_s),
    phsubsw: horizontal(2, i16x8.sub_sat_s),
    pmullw: lanewise(2, i16x8.mul),
    pmulld: lanewise(4, i32x4.mul),
    pmulhw: highProducts('s'),
    pmulhuw: highProducts('u'),
    pmulhrsw: highProducts('s', rounded),
    pmuldq: wideProducts(i64x2.extmul_low_s),
    pmuludq: wideProducts(i64x2.extmul_low_u),
    pmaddwd: partwise(4, i32x4.dot_s),
    pmaddubsw: partwise(2, multiplyAddBytes),
    psadbw: partwise(8, sumOfDistances),
    mpsadbw: partwise(2, slidingDistances),
    phminposuw: withinParts(2, leastWord),
  }),
  vpabsq: absolute(8),
  vpmullq: lanewise(8, i64x2.mul),
  ...extremes('min', 's'),
  ...extremes('min', 'u'),
  ...extremes('max', 's'),
  ...extremes('max', 'u'),
};
