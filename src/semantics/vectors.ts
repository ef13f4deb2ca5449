/** Vector operands: their widths, alignment, broadcasts and write masks. */

import type { LaneSize } from '../ir/nodes.ts';
import { statusRegister, vectorPart } from '../ir/registers.ts';
import { i32, i64, LANES, select, v128, ZEROS } from '../ir/values.ts';
import type { MemoryOperand, Operand } from '../x86/instruction.ts';
import { misalignment } from './bits.ts';
import type { Context } from './context.ts';
import { laneAt, partsOf, spreadBits, type Vector } from './lanes.ts';
import { selection } from './masks.ts';

export interface OperandRules {
  /** By default, only the SSE encoding of a 16-byte operand needs an aligned address. */
  aligned?: boolean;
  /** The bytes that each bit of a write mask stands for. A read without it touches the whole operand. */
  lane?: LaneSize;
  /** How many bits of the write mask count, for a read. By default, one for each lane of the widest register. */
  uses?: number;
}

/** The size of the instruction's widest vector register. */
const vectorLength = (c: Context): number =>
  Math.max(...c.operands.map((operand) => (operand.kind === 'vector' ? operand.size : 0)));

/** The operand's address, once its alignment is checked, and the elements that the write mask lets it touch. */
function locate(c: Context, operand: MemoryOperand, { aligned, lane, uses }: OperandRules) {
  const address = c.addressOf(operand);
  const selected = lane && c.instruction.mask ? selection(c, operand.size / lane, lane, uses) : undefined;
  if (aligned ?? (c.instruction.encoding === 'legacy' && operand.size === 16)) {
    const misaligned = misalignment(address, operand.size);
    // CPUs disagree on whether a mask of all zeros excuses it.
    if (selected) c.f.stopIf(select(i64.eqz(selected.bits), misaligned, i32.const(0)), 'unsupported');
    c.f.stopIf(misaligned, 'misaligned');
  }
  return { address, selected };
}

function load(c: Context, operand: MemoryOperand, rules: OperandRules): Vector {
  const { address, selected } = locate(c, operand, {
    ...rules,
    uses: rules.uses ?? vectorLength(c) / (rules.lane ?? 1),
  });
  return c.f
    .load(address, operand.size, selected)
    .map((each) => (each.type === 'v128' ? each : c.keep(v128.from(each))));
}

function store(c: Context, operand: MemoryOperand, value: Vector, rules: OperandRules): void {
  const { size } = operand;
  const { address, selected } = locate(c, operand, rules);
  const data = size < 16 && !selected ? [laneAt(value, 8, 0)] : partsOf(size, (part) => value[part]);
  c.f.store(address, size, data, selected);
}

/** An operand's value now. A general register, or memory of under 16 bytes, is zero-extended. */
export function readVector(c: Context, operand: Operand, rules: OperandRules = {}): Vector {
  if (operand.kind === 'vector') return partsOf(operand.size, (part) => c.keep(vectorPart(operand.index, part)));
  if (operand.kind !== 'memory') return [c.keep(v128.from(c.read(operand)))];
  const value = load(c, operand, rules);
  if (!operand.broadcast) return value;
  const size = operand.size as LaneSize;
  const copies = c.keep(LANES[size].splat(laneAt(value, size, 0)));
  return partsOf(vectorLength(c), () => copies);
}

/** A register's lanes that the write mask leaves out keep their values, or become zero. */
function underMask(
  c: Context,
  { index, size }: { index: number; size: number },
  value: Vector,
  lane: LaneSize,
): Vector {
  const { bits } = selection(c, size / lane, lane);
  const own = v128.const((byte) => (byte < size ? 255 : 0));
  return value.map((part, at) => {
    const whole = vectorPart(index, at);
    const old = size < 16 ? v128.and(whole, own) : whole;
    return v128.bitselect(spreadBits(bits, lane, at), part, c.instruction.zeroing ? ZEROS : old);
  });
}

export function writeVector(c: Context, operand: Operand, value: Vector, rules: OperandRules = {}): void {
  if (operand.kind === 'memory') {
    store(c, operand, value, rules);
    return;
  }
  if (operand.kind !== 'vector') {
    c.write(operand, laneAt(value, 8, 0));
    return;
  }
  const parts = rules.lane && c.instruction.mask ? underMask(c, operand, value, rules.lane) : value;
  // The SSE encoding leaves the rest of the register alone; the others clear it.
  const size = c.instruction.encoding === 'legacy' ? 16 : 64;
  for (let part = 0; part < size / 16; part++) c.f.set(vectorPart(operand.index, part), parts[part] ?? ZEROS);
  if (operand.size > 16 && operand.index < 16) c.f.set(statusRegister('upperDirty'), i32.const(1));
}

/** The two sources of an operation: the SSE encoding's first is also its destination. */
export function sources(c: Context): [Operand, Operand] {
  const first = c.instruction.encoding === 'legacy' ? 0 : 1;
  return [c.operands[first], c.operands[first + 1]];
}

export const readSources = (c: Context, rules?: OperandRules): Vector[] =>
  sources(c).map((operand) => readVector(c, operand, rules));

export const xmm0 = { kind: 'vector', index: 0, size: 16 } as const;
