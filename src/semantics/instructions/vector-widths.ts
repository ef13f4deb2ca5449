import type { LaneSize, Value } from '../../ir/nodes.ts';
import { i32, LANES, lanesOf } from '../../ir/values.ts';
import { evenLanes, NOTHING, rearrange } from '../lanes.ts';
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

const truncate = (wide: LaneSize, narrow: LaneSize): Spec =>
  maskable((c) => {
    const [to, from] = c.operands;
    const ratio = wide / narrow;
    const size = from.size / ratio;
    const value = rearrange(readVector(c, from), size, narrow, (lane) => lane * ratio);
    writeVector(c, { ...to, size }, value, { lane: narrow });
  });

/** Signed lanes of both sources are clamped to the range of a `narrow` one. */
function pack(narrow: 1 | 2, signed: boolean): Spec {
  const wide = narrow === 1 ? 2 : 4;
  const range = 2 ** (8 * narrow);
  const least = signed ? -range / 2 : 0;
  const clamp = (part: Value): Value =>
    LANES[wide].min_s(
      LANES[wide].max_s(
        part,
        lanesOf(wide, () => least),
      ),
      lanesOf(wide, () => least + range - 1),
    );
  return partwise(narrow, (a, b) => evenLanes(clamp(a), clamp(b), narrow));
}

export const vectorWidths: Specs = {
  ...withAvx({
    packsswb: pack(1, true),
    packuswb: pack(1, false),
    packssdw: pack(2, true),
    packusdw: pack(2, false),
    ...Object.fromEntries(PAIRS.map(([from, to, narrow, wide]) => [`pmovzx${from}${to}`, extend(narrow, wide, false)])),
    ...Object.fromEntries(PAIRS.map(([from, to, narrow, wide]) => [`pmovsx${from}${to}`, extend(narrow, wide, true)])),
  }),
  ...Object.fromEntries(PAIRS.map(([to, from, narrow, wide]) => [`vpmov${from}${to}`, truncate(wide, narrow)])),
};
