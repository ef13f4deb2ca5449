import type { LaneSize, Selection, Value } from '../../ir/nodes.ts';
import { maskRegister } from '../../ir/registers.ts';
import { i32, i64, select, ZEROS } from '../../ir/values.ts';
import type { MemoryOperand } from '../../x86/instruction.ts';
import { signExtend, truncate } from '../bits.ts';
import type { Context } from '../context.ts';
import { laneAt, NOTHING, rearrange, signBits, withLane } from '../lanes.ts';
import { selection } from '../masks.ts';
import type { Spec, Specs } from '../spec.ts';
import { floating, maskable, sized } from '../vector-specs.ts';
import { readVector, writeVector } from '../vectors.ts';

interface Element {
  address: Value;
  selected: Selection;
}

/** Each lane of the register, as far as there are indices, has an address of its own, and a bit that selects it. */
function elementsOf(
  c: Context,
  memory: MemoryOperand,
  indexSize: LaneSize,
  size: number,
  { bits, lane }: Selection,
): Element[] {
  const { indices, scale, addressSize } = memory as Required<MemoryOperand>;
  const [base, offsets] = [c.addressOf(memory), readVector(c, { kind: 'vector', ...indices })];
  return Array.from({ length: Math.min(size / lane, indices.size / indexSize) }, (_, at) => {
    const distance = i64.mul(signExtend(laneAt(offsets, indexSize, at), indexSize), i64.const(scale));
    const bit = c.keep(i64.and(i64.shr_u(bits, i64.const(at)), i64.const(1)));
    return { address: truncate(i64.add(base, distance), addressSize), selected: { bits: bit, lane } };
  });
}

const clearWriteMask = (c: Context): void => c.f.set(maskRegister(c.instruction.mask), i64.const(0));

/** Loads the selected lanes, and then clears the mask. In AVX2 that is a vector, whose signs select. */
const gather =
  (indexSize: LaneSize) =>
  (lane: LaneSize): Spec =>
    maskable((c) => {
      const [to, from, selector] = c.operands;
      const mask = selector
        ? { bits: c.keep(signBits(readVector(c, selector), lane)), lane }
        : selection(c, to.size / lane, lane);
      const elements = elementsOf(c, from as MemoryOperand, indexSize, to.size, mask);
      const parts = rearrange(readVector(c, to), to.size, lane, (at) => (at < elements.length ? at : NOTHING)).map(
        (part) => c.keep(part),
      );
      for (const [at, { address, selected }] of elements.entries()) {
        const part = (at * lane) >> 4;
        const loaded = withLane(parts[part], lane, at % (16 / lane), c.f.load(address, lane, selected)[0]);
        parts[part] = c.keep(select(i32.wrap(selected.bits), loaded, parts[part]));
      }
      writeVector(c, to, parts);
      if (selector) writeVector(c, selector, [ZEROS]);
      else clearWriteMask(c);
    });

/** Stores the selected lanes, lowest first, and then clears the mask. */
const scatter =
  (indexSize: LaneSize) =>
  (lane: LaneSize): Spec =>
    maskable((c) => {
      const [to, from] = c.operands;
      const value = readVector(c, from);
      const elements = elementsOf(c, to as MemoryOperand, indexSize, from.size, selection(c, from.size / lane, lane));
      for (const [at, { address, selected }] of elements.entries()) {
        c.f.store(
          address,
          lane,
          rearrange(value, lane, lane, () => at),
          selected,
        );
      }
      clearWriteMask(c);
    });

const indexed = (name: string, make: typeof gather): Specs => ({
  ...sized(`vp${name}d*`, 'dq', make(4)),
  ...sized(`vp${name}q*`, 'dq', make(8)),
  ...floating(`v${name}d`, make(4)),
  ...floating(`v${name}q`, make(8)),
});

export const vectorGathers: Specs = { ...indexed('gather', gather), ...indexed('scatter', scatter) };
