import { i64 } from '../../engines/wasm/binary/code.ts';
import { LANES, type LaneSize, ZEROS } from '../../engines/wasm/binary/simd.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import { bitAt, LOAD, signExtend, truncate } from '../bits.ts';
import type { Entries, Meaning } from '../entry.ts';
import { asLane, laneAt, NOTHING, rearrange, signBits, type Vector } from '../lanes.ts';
import { floating, sized } from '../vector-entries.ts';
import { readVector, writeVector } from '../vectors.ts';

/** Loads each lane whose mask has its sign set from an address of its own, and then clears the mask. */
const gather =
  (indexSize: LaneSize) =>
  (lane: LaneSize): Meaning =>
  (c) => {
    const [to, from, selector] = c.operands;
    const { indices, scale, addressSize } = from as Required<MemoryOperand>;
    const count = Math.min(to.size / lane, indices.size / indexSize);
    const offsets = readVector(c, { kind: 'vector', ...indices });
    const selected = c.keep(signBits(readVector(c, selector), lane));
    const kept = rearrange(readVector(c, to), to.size, lane, (at) => (at < count ? at : NOTHING));
    const parts = kept.map((part) => c.variable('v128', part));
    for (let at = 0; at < count; at++) {
      c.f.if(bitAt(selected, i64.const(at)), () => {
        const index = laneAt(offsets[(at * indexSize) >> 4], indexSize, at % (16 / indexSize));
        const distance = i64.mul(signExtend(index, indexSize), i64.const(scale));
        const address = c.keep(truncate(i64.add(c.addressOf(from as MemoryOperand), distance), addressSize));
        const value = asLane(LOAD[lane](c.access(address, lane, false)), lane);
        const part = parts[(at * lane) >> 4];
        c.f.emit(part.set(LANES[lane].replace(part.get, at % (16 / lane), value)));
      });
    }
    const result: Vector = parts.map((part) => part.get);
    writeVector(c, to, result);
    writeVector(c, selector, [ZEROS]);
  };

export const vectorGathers: Entries = {
  ...sized('vpgatherd*', 'dq', gather(4)),
  ...sized('vpgatherq*', 'dq', gather(8)),
  ...floating('vgatherd', gather(4)),
  ...floating('vgatherq', gather(8)),
};
