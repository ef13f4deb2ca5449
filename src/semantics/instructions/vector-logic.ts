import type { LaneSize, Value } from '../../ir/nodes.ts';
import { ONES, v128, ZEROS } from '../../ir/values.ts';
import { isNegative, pick, spreadBits } from '../lanes.ts';
import { selection } from '../masks.ts';
import type { Meaning, Spec, Specs } from '../spec.ts';
import {
  combine,
  floating,
  lanewise,
  maskable,
  type PartOperation,
  partwise,
  producing,
  sized,
  withAvx,
} from '../vector-specs.ts';
import { readSources, readVector, writeVector, xmm0 } from '../vectors.ts';

/** An operation under all its names: they differ only in what a bit of the write mask stands for. */
const bitwise = (name: string, operation: PartOperation): Specs => ({
  ...withAvx({ [`p${name}`]: lanewise(8, operation), ...floating(name, (lane) => lanewise(lane, operation)) }),
  ...sized(`vp${name}*`, 'dq', (lane) => lanewise(lane, operation)),
});

/** The function with this truth table. The first input is the top bit of an index into it. */
function truthTable(table: number, [input, ...rest]: Value[]): Value {
  const half = 1 << rest.length;
  const full = (1 << half) - 1;
  const [set, clear] = [table >> half, table & full];
  if (input === undefined) return table ? ONES : ZEROS;
  if (set === clear) return truthTable(set, rest);
  if (set === full && clear === 0) return input;
  if (set === full) return v128.or(input, truthTable(clear, rest));
  if (clear === 0) return v128.and(input, truthTable(set, rest));
  if ((set ^ clear) === full) return v128.xor(input, truthTable(clear, rest));
  return v128.bitselect(input, truthTable(set, rest), truthTable(clear, rest));
}

const ternary = (lane: LaneSize): Spec =>
  producing(lane, (c) => {
    const first = readVector(c, c.operands[0]);
    return combine(c, readSources(c, { lane }), (a, b, _, part) => truthTable(c.immediate(), [first[part], a, b]));
  });

const blendByImmediate = (size: LaneSize): Spec =>
  partwise(size, (a, b, c, part) => {
    const count = 16 / size;
    return pick(a, b, size, (lane) => lane + count * ((c.immediate() >> ((count * part + lane) % 8)) & 1));
  });

const blendBySigns =
  (lane: LaneSize): Meaning =>
  (c) => {
    const mask = readVector(c, c.instruction.encoding === 'legacy' ? xmm0 : c.operands[3]);
    const blended = combine(c, readSources(c), (a, b, _, part) => v128.bitselect(isNegative(mask[part], lane), b, a));
    writeVector(c, c.operands[0], blended);
  };

/** Here the mask chooses between the sources, and the destination's old value plays no part. */
const blendByMask = (lane: LaneSize): Spec =>
  maskable((c) => {
    const { mask, zeroing } = c.instruction;
    const bits = mask ? selection(c, c.size / lane, lane).bits : undefined;
    const blended = combine(c, readSources(c, { lane }), (a, b, _, part) =>
      bits ? v128.bitselect(spreadBits(bits, lane, part), b, zeroing ? ZEROS : a) : b,
    );
    writeVector(c, c.operands[0], blended);
  });

export const vectorLogic: Specs = {
  ...bitwise('and', v128.and),
  ...bitwise('andn', (a, b) => v128.andnot(b, a)),
  ...bitwise('or', v128.or),
  ...bitwise('xor', v128.xor),
  ...sized('vpternlog*', 'dq', ternary),
  ...withAvx({
    pblendw: blendByImmediate(2),
    ...floating('blend', blendByImmediate),
    pblendvb: blendBySigns(1),
    ...floating('blendv', blendBySigns),
  }),
  vpblendd: blendByImmediate(4),
  ...sized('vpblendm*', 'bwdq', blendByMask),
  ...floating('vblendm', blendByMask),
};
