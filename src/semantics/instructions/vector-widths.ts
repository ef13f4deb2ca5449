import type { LaneSize, Value } from '../../ir/nodes.ts';
import { i32, LANES, lanesOf } from '../../ir/values.ts';
import type { Context } from '../context.ts';
import { evenLanes, extreme, NOTHING, rearrange } from '../lanes.ts';
import type { Spec, Specs } from '../spec.ts';
import { maskable, partwise, producing, withAvx } from '../vector-specs.ts';
import { readVector, writeVector } from '../vectors.ts';

/** The letters of a narrow and a wide lane, and their sizes. */
const PAIRS: [string, string, LaneSize, LaneSize][] = [
  ['b', 'w', 1, 2],
  ['b', 'd', 1, 4],
  ['b', 'q', 1, 8],
  ['w', 'd', 2, 4],
  ['w', 'q', 2, 8],
  ['d', 'q', 4, 8],
];

/** To extend a sign, the narrow lane goes to the top of the wide one and is shifted down. */
const extend = (narrow: LaneSize, wide: LaneSize, signed: boolean): Spec =>
  producing(wide, (c) => {
    const ratio = wide / narrow;
    const source = readVector(c, c.operands[1], { lane: narrow, uses: c.size / wide });
    const place = signed ? ratio - 1 : 0;
    const spread = rearrange(source, c.size, narrow, (lane) =>
      lane % ratio === place ? (lane - place) / ratio : NOTHING,
    );
    return signed ? spread.map((part) => LANES[wide].shr_s(part, i32.const(8 * (wide - narrow)))) : spread;
  });

/** Brings the lanes of a part into the range of a narrower one. */
type Clamp = (c: Context, part: Value, wide: LaneSize, narrow: LaneSize) => Value;

const clamping =
  (from: 's' | 'u', to: 's' | 'u'): Clamp =>
  (c, part, wide, narrow) => {
    const range = 2 ** (8 * narrow);
    const least = to === 's' ? -range / 2 : 0;
    const [low, high] = [least, least + range - 1].map((limit) => lanesOf(wide, () => limit));
    return extreme('min', c.keep(extreme('max', part, low, wide, from)), high, wide, from);
  };

/** The conversions to narrower lanes, under a stem such as `vpmovus`. */
function narrowing(stem: string, clamp: Clamp): Specs {
  const make = (wide: LaneSize, narrow: LaneSize): Spec =>
    maskable((c) => {
      const [to, from] = c.operands;
      const ratio = wide / narrow;
      const size = from.size / ratio;
      const clamped = readVector(c, from).map((part) => c.keep(clamp(c, part, wide, narrow)));
      const value = rearrange(clamped, size, narrow, (lane) => lane * ratio);
      writeVector(c, { ...to, size }, value, { lane: narrow });
    });
  return Object.fromEntries(PAIRS.map(([to, from, narrow, wide]) => [`${stem}${from}${to}`, make(wide, narrow)]));
}

/** Narrows the signed lanes of both sources. */
const pack = (narrow: 1 | 2, sign: 's' | 'u'): Spec =>
  partwise(narrow, (a, b, c) => {
    const [first, second] = [a, b].map((part) => clamping('s', sign)(c, part, narrow === 1 ? 2 : 4, narrow));
    return evenLanes(first, second, narrow);
  });

export const vectorWidths: Specs = {
  ...withAvx({
    packsswb: pack(1, 's'),
    packuswb: pack(1, 'u'),
    packssdw: pack(2, 's'),
    packusdw: pack(2, 'u'),
    ...Object.fromEntries(PAIRS.map(([from, to, narrow, wide]) => [`pmovzx${from}${to}`, extend(narrow, wide, false)])),
    ...Object.fromEntries(PAIRS.map(([from, to, narrow, wide]) => [`pmovsx${from}${to}`, extend(narrow, wide, true)])),
  }),
  ...narrowing('vpmov', (_, part) => part),
  ...narrowing('vpmovs', clamping('s', 's')),
  ...narrowing('vpmovus', clamping('u', 'u')),
};
