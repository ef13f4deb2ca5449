import type { LaneSize, Value } from '../../ir/nodes.ts';
import { type Binary, i8x16, i16x8, i32, i32x4, i64x2, LANES, lanesOf, v128, ZEROS } from '../../ir/values.ts';
import type { Context } from '../context.ts';
import { evenLanes, extreme, halvesOf, isNegative, isZero, NOTHING, oddLanes, pick, sumOfBytes } from '../lanes.ts';
import type { Spec, Specs } from '../spec.ts';
import { eachLane, lanewise, type PartOperation, partwise, sized, withAvx, withinParts } from '../vector-specs.ts';

const bytesAndWords = (mnemonic: string, operation: keyof typeof i8x16 & keyof typeof i16x8): Specs => ({
  [`${mnemonic}b`]: lanewise(1, i8x16[operation] as Binary),
  [`${mnemonic}w`]: lanewise(2, i16x8[operation] as Binary),
});

function extremes(name: 'min' | 'max', sign: 's' | 'u'): Specs {
  const make = (size: LaneSize): Spec => lanewise(size, (a, b) => extreme(name, a, b, size, sign));
  return { ...withAvx(sized(`p${name}${sign}*`, 'bwd', make)), [`vp${name}${sign}q`]: make(8) };
}

const negatedWhere = (signs: Value, part: Value, size: LaneSize): Value =>
  v128.bitselect(isNegative(signs, size), LANES[size].sub(ZEROS, part), part);

const absolute = (lane: LaneSize): Spec => eachLane(lane, (part) => negatedWhere(part, part, lane));

const withSignOf = (size: LaneSize): Spec =>
  lanewise(size, (a, b) => v128.andnot(negatedWhere(b, a, size), isZero(b, size)));

/** Combines neighbouring lanes: those of the first source, then those of the second. */
const horizontal = (size: LaneSize, operation: Binary): Spec =>
  partwise(size, (a, b) => operation(evenLanes(a, b, size), oddLanes(a, b, size)));

/** The whole products of the low halves of the lanes, and of the high halves. */
function products(a: Value, b: Value, size: 2 | 4 | 8, sign: 's' | 'u', signOfB = sign): [Value, Value] {
  const [x, y] = [halvesOf(a, size, sign), halvesOf(b, size, signOfB)];
  return [LANES[size].mul(x[0], y[0]), LANES[size].mul(x[1], y[1])];
}

/** Bits 16–31 of the products of words, after `adjust`. */
const highProducts = (sign: 's' | 'u', adjust = (wide: Value): Value => wide): Spec =>
  lanewise(2, (a, b) => {
    const [even, odd] = products(a, b, 4, sign).map(adjust);
    return pick(even, odd, 2, (lane) => (lane & 1 ? 8 + lane : lane + 1));
  });

const rounded = (wide: Value): Value =>
  i32x4.shl(
    i32x4.add(
      wide,
      lanesOf(4, () => 0x4000),
    ),
    i32.const(1),
  );

const distances: Binary = (a, b) => v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));

/** Slides a group of four bytes along the first source, against four fixed bytes of the second. */
const slidingDistances: PartOperation = (a, b, c, part) => {
  const control = c.immediate() >> (3 * part);
  const term = (offset: number): Value => {
    const sliding = v128.shuffle(a, a, (byte) => (control & 4) + offset + byte);
    const fixed = v128.shuffle(b, b, () => 4 * (control & 3) + offset);
    return pick(distances(sliding, fixed), ZEROS, 1, (byte) => (byte & 1 ? NOTHING : byte >> 1));
  };
  return [0, 1, 2, 3].map(term).reduce((x, y) => i16x8.add(x, y));
};

/** With each word above its position, the least doubleword is the first least word. */
function leastWord(words: Value, c: Context): Value {
  const positions = lanesOf(2, (lane) => lane);
  const keys = (first: number): Value => pick(positions, words, 2, (lane) => first + (lane >> 1) + 8 * (lane & 1));
  let least = i32x4.min_u(keys(0), keys(4));
  for (const distance of [2, 1]) {
    const kept = c.keep(least);
    least = i32x4.min_u(
      kept,
      pick(kept, kept, 4, (lane) => lane ^ distance),
    );
  }
  return pick(least, ZEROS, 2, (lane) => (lane < 2 ? 1 - lane : NOTHING));
}

export const vectorArithmetic: Specs = {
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
    pmuldq: lanewise(8, (a, b) => products(a, b, 8, 's')[0]),
    pmuludq: lanewise(8, (a, b) => products(a, b, 8, 'u')[0]),
    pmaddwd: partwise(4, (a, b) => i32x4.add(...products(a, b, 4, 's'))),
    pmaddubsw: partwise(2, (a, b) => i16x8.add_sat_s(...products(a, b, 2, 'u', 's'))),
    psadbw: partwise(8, (a, b, c) => sumOfBytes(c, distances(a, b), 8)),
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
