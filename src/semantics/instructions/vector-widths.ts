import { i32 } from '../../engines/wasm/binary/code.ts';
import { i8x16, i16x8, LANES, type LaneSize } from '../../engines/wasm/binary/simd.ts';
import type { Entries, Entry } from '../entry.ts';
import { NOTHING, rearrange } from '../lanes.ts';
import { maskable, partwise, producing, withAvx } from '../vector-entries.ts';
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
const extend = (narrow: LaneSize, wide: LaneSize, signed: boolean): Entry =>
  producing(wide, (c) => {
    const ratio = wide / narrow;
    const source = readVector(c, c.operands[1], { lane: narrow, uses: c.size / wide });
    const place = signed ? ratio - 1 : 0;
    const spread = rearrange(source, c.size, narrow, (lane) =>
      lane % ratio === place ? (lane - place) / ratio : NOTHING,
    );
    return signed ? spread.map((part) => LANES[wide].shr_s(part, i32.const(8 * (wide - narrow)))) : spread;
  });

const truncate = (wide: LaneSize, narrow: LaneSize): Entry =>
  maskable((c) => {
    const [to, from] = c.operands;
    const ratio = wide / narrow;
    const size = from.size / ratio;
    const value = rearrange(readVector(c, from), size, narrow, (lane) => lane * ratio);
    writeVector(c, { ...to, size }, value, { lane: narrow });
  });

export const vectorWidths: Entries = {
  ...withAvx({
    packsswb: partwise(1, i8x16.narrow_s),
    packuswb: partwise(1, i8x16.narrow_u),
    packssdw: partwise(2, i16x8.narrow_s),
    packusdw: partwise(2, i16x8.narrow_u),
    ...Object.fromEntries(PAIRS.map(([from, to, narrow, wide]) => [`pmovzx${from}${to}`, extend(narrow, wide, false)])),
    ...Object.fromEntries(PAIRS.map(([from, to, narrow, wide]) => [`pmovsx${from}${to}`, extend(narrow, wide, true)])),
  }),
  ...Object.fromEntries(PAIRS.map(([to, from, narrow, wide]) => [`vpmov${from}${to}`, truncate(wide, narrow)])),
};
