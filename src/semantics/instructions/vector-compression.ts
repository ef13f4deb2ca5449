/** Packing the lanes that a write mask selects at the bottom of a vector, and the reverse. */
import type { LaneSize, Selection } from '../../ir/nodes.ts';
import { i64, v128, ZEROS } from '../../ir/values.ts';
import { lowOnes } from '../bits.ts';
import { packingRounds } from '../compaction.ts';
import type { Context } from '../context.ts';
import { NOTHING, rearrange, spreadBits, type Vector } from '../lanes.ts';
import { selection } from '../masks.ts';
import type { Spec, Specs } from '../spec.ts';
import { floating, maskable, producing, sized } from '../vector-specs.ts';
import { readVector, writeVector } from '../vectors.ts';

/** The lanes that are marked take the value of the lane `distance` above them. */
function pull(c: Context, value: Vector, { bits, lane }: Selection, distance: number): Vector {
  const sourceOf = (at: number): number => (at + distance >= 0 ? at + distance : NOTHING);
  return rearrange(value, c.size, lane, sourceOf).map((part, index) =>
    c.keep(v128.bitselect(spreadBits(bits, lane, index), part, value[index])),
  );
}

/** As many lanes as are selected, from the bottom up. */
const packed = (c: Context, { bits, lane }: Selection): Selection => ({
  bits: c.keep(lowOnes(i64.popcnt(bits))),
  lane,
});

const compress = (lane: LaneSize): Spec =>
  maskable((c) => {
    const [to, from] = c.operands;
    const selected = selection(c, c.size / lane, lane);
    const value = packingRounds(c, selected.bits, c.size / lane).reduce(
      (lanes, round) => pull(c, lanes, { bits: round.to, lane }, round.distance),
      readVector(c, from),
    );
    const filled = packed(c, selected);
    if (to.kind === 'memory') {
      c.f.store(c.addressOf(to), to.size, value, filled);
      return;
    }
    const rest = c.instruction.zeroing ? [] : readVector(c, to);
    const merged = value.map((part, at) => v128.bitselect(spreadBits(filled.bits, lane, at), part, rest[at] ?? ZEROS));
    writeVector(c, to, merged);
  });

const expand = (lane: LaneSize): Spec =>
  producing(lane, (c) => {
    const [, from] = c.operands;
    const selected = selection(c, c.size / lane, lane);
    return packingRounds(c, selected.bits, c.size / lane).reduceRight(
      (lanes, round) => pull(c, lanes, { bits: round.from, lane }, -round.distance),
      from.kind === 'memory' ? c.f.load(c.addressOf(from), from.size, packed(c, selected)) : readVector(c, from),
    );
  });

export const vectorCompression: Specs = {
  ...sized('vpcompress*', 'bwdq', compress),
  ...floating('vcompress', compress),
  ...sized('vpexpand*', 'bwdq', expand),
  ...floating('vexpand', expand),
};
