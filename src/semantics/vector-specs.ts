/** The shapes that vector instructions come in, each covering the SSE, AVX and AVX-512 encodings. */
import type { LaneSize, Value } from '../ir/nodes.ts';
import type { Context } from './context.ts';
import type { Vector } from './lanes.ts';
import type { Meaning, Spec, Specs } from './spec.ts';
import { readSources, readVector, writeVector } from './vectors.ts';

/** Gives one 128-bit part of the result from the same part of each source. */
export type PartOperation = (a: Value, b: Value, c: Context, part: number) => Value;

/** A meaning that heeds the write mask itself. */
export const maskable = (meaning: Meaning): Spec => ({ meaning, evex: true });

/** A meaning that knows nothing of write masks. */
export const unmasked = (meaning: Meaning): Spec => ({ meaning, evex: true, accepts: ({ mask }) => mask === 0 });

/** The first operand gets the result, under a write mask with one bit for each `lane` bytes. */
export const producing = (lane: LaneSize, result: (c: Context) => Vector): Spec =>
  maskable((c) => writeVector(c, c.operands[0], result(c), { lane }));

export const combine = (c: Context, [a, b]: Vector[], operation: PartOperation): Vector =>
  a.map((part, index) => operation(part, b[index], c, index));

/** Each lane depends only on the same lane of two sources, so lanes that are masked off are not read. */
export const lanewise = (lane: LaneSize, operation: PartOperation): Spec =>
  producing(lane, (c) => combine(c, readSources(c, { lane }), operation));

/** `lanewise` with one source. */
export const eachLane = (lane: LaneSize, operation: (a: Value, c: Context) => Value): Spec =>
  producing(lane, (c) => readVector(c, c.operands[1], { lane }).map((part) => operation(part, c)));

/** Lanes move within their 128-bit part, so both sources are read whole whatever the mask. */
export const partwise = (lane: LaneSize, operation: PartOperation): Spec =>
  producing(lane, (c) => combine(c, readSources(c), operation));

/** `partwise` with one source. */
export const withinParts = (lane: LaneSize, operation: (a: Value, c: Context, part: number) => Value): Spec =>
  producing(lane, (c) => readVector(c, c.operands[1]).map((part, index) => operation(part, c, index)));

const LANE_LETTERS: Record<string, LaneSize> = { b: 1, w: 2, d: 4, q: 8 };

/** One spec for each of the letters b, w, d and q that is given, which takes the place of `*` in the mnemonic. */
export const sized = (mnemonic: string, letters: string, make: (size: LaneSize) => Spec | Meaning): Specs =>
  Object.fromEntries([...letters].map((letter) => [mnemonic.replace('*', letter), make(LANE_LETTERS[letter])]));

/** The `ps` and `pd` forms of a mnemonic. */
export const floating = (stem: string, make: (size: LaneSize) => Spec | Meaning): Specs => ({
  [`${stem}ps`]: make(4),
  [`${stem}pd`]: make(8),
});

/** Adds each SSE mnemonic's AVX twin. */
export const withAvx = (specs: Specs): Specs =>
  Object.fromEntries(
    Object.entries(specs).flatMap(([mnemonic, spec]): [string, Spec | Meaning][] => [
      [mnemonic, spec],
      [`v${mnemonic}`, spec],
    ]),
  );
