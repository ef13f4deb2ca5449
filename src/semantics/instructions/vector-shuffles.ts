import type { LaneSize, Value } from '../../ir/nodes.ts';
import { i32, i64x2, v128 } from '../../ir/values.ts';
import type { Context } from '../context.ts';
import { lookUpLanes, NOTHING, pick, rearrange } from '../lanes.ts';
import { all, type Spec, type Specs } from '../spec.ts';
import { floating, partwise, producing, sized, withAvx, withinParts } from '../vector-specs.ts';
import { readSources, readVector } from '../vectors.ts';

/** The immediate as a list of fields of `width` bits, which repeats. */
const field = (c: Context, width: number, index: number): number =>
  (c.immediate() >> ((width * index) % 8)) & ((1 << width) - 1);

/** The lane of its own part that the immediate chooses for a doubleword or a quadword. */
const chosen = (c: Context, size: LaneSize, part: number, lane: number): number =>
  size === 4 ? field(c, 2, lane) : field(c, 1, 2 * part + lane);

const interleave = (half: 0 | 1) => (size: LaneSize) =>
  partwise(size, (a, b) => pick(a, b, size, (lane) => ((half + 2 * (lane & 1)) * 8) / size + (lane >> 1)));

const unpacks = (letter: string, half: 0 | 1): Specs => ({
  [`punpck${letter}bw`]: interleave(half)(1),
  [`punpck${letter}wd`]: interleave(half)(2),
  [`punpck${letter}dq`]: interleave(half)(4),
  [`punpck${letter}qdq`]: interleave(half)(8),
  ...floating(`unpck${letter}`, interleave(half)),
});

const shuffle = (size: LaneSize): Spec =>
  withinParts(size, (a, c, part) => pick(a, a, size, (lane) => chosen(c, size, part, lane)));

const shuffleWords = (half: 0 | 1): Spec =>
  withinParts(2, (a, c) => pick(a, a, 2, (lane) => (lane >> 2 === half ? 4 * half + field(c, 2, lane) : lane)));

/** The low half of each part comes from the first source, and the high half from the second. */
const shuffleTwo = (size: LaneSize): Spec =>
  partwise(size, (a, b, c, part) =>
    pick(a, b, size, (lane) => chosen(c, size, part, lane) + (lane * size < 8 ? 0 : 16 / size)),
  );

const duplicate = (size: LaneSize, odd: 0 | 1): Spec =>
  withinParts(size, (a) => pick(a, a, size, (lane) => (lane & ~1) + odd));

/** An index with its top bit set gives zero, as any index over 15 does in a swizzle. */
const shuffleBytes = (table: Value, indices: Value): Value =>
  v128.swizzle(
    table,
    v128.and(
      indices,
      v128.const(() => 0x8f),
    ),
  );

/** One mnemonic has a form with an immediate and a form with a vector of indices. */
const either = (byImmediate: Spec, byVector: Spec): Spec => ({
  meaning: (c) => (c.operands[2].kind === 'immediate' ? byImmediate : byVector).meaning(c),
  evex: true,
});

/** A quadword's index is its bit 1. */
const permuteInParts = (size: LaneSize): Spec =>
  partwise(size, (table, indices) =>
    lookUpLanes([table], size === 8 ? i64x2.shr_u(indices, i32.const(1)) : indices, size),
  );

/** The operand numbered `indices` chooses among the lanes of those numbered in `tables`. */
const permute = (indices: number, tables: number[]) => (size: LaneSize) =>
  producing(size, (c) => {
    const table = tables.flatMap((operand) => readVector(c, c.operands[operand]));
    return readVector(c, c.operands[indices]).map((part) => lookUpLanes(table, part, size));
  });

const permuteOne = permute(1, [2]);

const permuteQuadwords = producing(8, (c) =>
  rearrange(readVector(c, c.operands[1]), c.size, 8, (lane) => (lane & ~3) + field(c, 2, lane)),
);

const permuteParts = producing(8, (c) =>
  rearrange(readSources(c).flat(), 32, 16, (part) => (field(c, 4, part) & 8 ? NOTHING : field(c, 4, part) & 3)),
);

const shuffleParts = (lane: LaneSize): Spec =>
  producing(lane, (c) => {
    const count = c.size / 16;
    const sourceOf = (part: number): number => field(c, count / 2, part) + (part < count / 2 ? 0 : count);
    return rearrange(readSources(c).flat(), c.size, 16, sourceOf);
  });

/** The first source above the second, shifted down by whole lanes. */
const alignLanes = (size: LaneSize): Spec =>
  producing(size, (c) =>
    rearrange(readSources(c).reverse().flat(), c.size, size, (lane) => lane + (c.immediate() % (c.size / size))),
  );

export const vectorShuffles: Specs = {
  ...withAvx({
    ...unpacks('l', 0),
    ...unpacks('h', 1),
    pshufb: partwise(1, shuffleBytes),
    pshufd: shuffle(4),
    pshuflw: shuffleWords(0),
    pshufhw: shuffleWords(1),
    ...floating('shuf', shuffleTwo),
    palignr: partwise(1, (a, b, c) =>
      pick(b, a, 1, (byte) => (byte + c.immediate() < 32 ? byte + c.immediate() : NOTHING)),
    ),
    movddup: duplicate(8, 0),
    movsldup: duplicate(4, 0),
    movshdup: duplicate(4, 1),
  }),
  ...floating('vpermil', (size) => either(shuffle(size), permuteInParts(size))),
  ...sized('vperm*', 'bwd', permuteOne),
  vpermps: permuteOne(4),
  ...all('vpermq vpermpd', either(permuteQuadwords, permuteOne(8))),
  ...sized('vpermi2*', 'bwdq', permute(0, [1, 2])),
  ...sized('vpermt2*', 'bwdq', permute(1, [0, 2])),
  ...floating('vpermi2', permute(0, [1, 2])),
  ...floating('vpermt2', permute(1, [0, 2])),
  ...all('vperm2i128 vperm2f128', permuteParts),
  ...all('vshufi32x4 vshuff32x4', shuffleParts(4)),
  ...all('vshufi64x2 vshuff64x2', shuffleParts(8)),
  ...sized('valign*', 'dq', alignLanes),
};
