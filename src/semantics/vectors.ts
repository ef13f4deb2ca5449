/** Vector operands: their widths, alignment, broadcasts and write masks. */

import { STATE, vectorOffset } from '../engines/state.ts';
import { type Code, i32, i64 } from '../engines/wasm/binary/code.ts';
import { LANES, type LaneSize, v128, ZEROS } from '../engines/wasm/binary/simd.ts';
import type { Cell } from '../engines/wasm/frame.ts';
import type { MemoryOperand, Operand } from '../x86/instruction.ts';
import { LOAD, STORE } from './bits.ts';
import type { Context } from './context.ts';
import { fromInteger, laneAt, partsOf, splat, spreadBits, type Vector } from './lanes.ts';
import { loadSelected, type Selection, selection, storeSelected } from './masks.ts';

export interface OperandRules {
  /** By default, only the SSE encoding of a 16-byte operand needs an aligned address. */
  aligned?: boolean;
  /** The bytes that each bit of a write mask stands for. A read without it touches the whole operand. */
  lane?: LaneSize;
  /** How many bits of the write mask count, for a read. By default, one for each lane of the widest register. */
  uses?: number;
}

/** The size of the instruction's widest vector register. */
export const vectorLength = (c: Context): number =>
  Math.max(...c.operands.map((operand) => (operand.kind === 'vector' ? operand.size : 0)));

function checkedAddress(c: Context, operand: MemoryOperand, aligned?: boolean, selected?: Selection): Code {
  const address = c.addressOf(operand);
  if (aligned ?? (c.instruction.encoding === 'legacy' && operand.size === 16)) {
    const misaligned = i32.and(i32.wrap(address), i32.const(operand.size - 1));
    // CPUs disagree on whether a mask of all zeros excuses it.
    if (selected) c.f.if(misaligned, () => c.stopIf(i64.eqz(selected.bits), 'unsupported'));
    c.stopIf(misaligned, 'misaligned');
  }
  return address;
}

function load(c: Context, operand: MemoryOperand, { aligned, lane, uses }: OperandRules): Vector {
  const { size } = operand;
  if (lane && c.instruction.mask) {
    const selected = selection(c, size / lane, lane, uses ?? vectorLength(c) / lane);
    return loadSelected(c, checkedAddress(c, operand, aligned, selected), selected);
  }
  const offset = c.access(checkedAddress(c, operand, aligned), size, false);
  return partsOf(size, (part) =>
    c.keep(size < 16 ? fromInteger(LOAD[size](offset)) : v128.load(offset, 16 * part), 'v128'),
  );
}

function store(c: Context, operand: MemoryOperand, value: Vector, { aligned, lane }: OperandRules): void {
  const { size } = operand;
  if (lane && c.instruction.mask) {
    const selected = selection(c, size / lane, lane);
    storeSelected(c, checkedAddress(c, operand, aligned, selected), selected, value);
    return;
  }
  const offset = c.access(checkedAddress(c, operand, aligned), size, true);
  if (size < 16) c.f.emit(STORE[size](offset, LANES[8].extract(value[0], 0)));
  else c.f.emit(value.map((part, index) => v128.store(offset, part, 16 * index)));
}

export const registerPart = (c: Context, index: number, part: number): Cell =>
  c.frame.cell(vectorOffset(index) + 16 * part, 'v128');

/** An operand's value now. A general register, or memory of under 16 bytes, is zero-extended. */
export function readVector(c: Context, operand: Operand, access: OperandRules = {}): Vector {
  if (operand.kind === 'vector')
    return partsOf(operand.size, (part) => c.keep(registerPart(c, operand.index, part).get(), 'v128'));
  if (operand.kind !== 'memory') return [c.keep(fromInteger(c.read(operand)), 'v128')];
  const value = load(c, operand, access);
  if (!operand.broadcast) return value;
  const size = operand.size as LaneSize;
  const copies = c.keep(splat(laneAt(value[0], size, 0), size), 'v128');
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
    const whole = registerPart(c, index, at).get();
    const old = size < 16 ? v128.and(whole, own) : whole;
    return v128.bitselect(spreadBits(bits, lane, at), part, c.instruction.zeroing ? ZEROS : old);
  });
}

export function writeVector(c: Context, operand: Operand, value: Vector, access: OperandRules = {}): void {
  if (operand.kind === 'memory') {
    const kept = value.map((part) => c.keep(part, 'v128'));
    store(c, operand, kept, access);
    return;
  }
  if (operand.kind !== 'vector') {
    c.write(operand, LANES[8].extract(value[0], 0));
    return;
  }
  const parts = access.lane && c.instruction.mask ? underMask(c, operand, value, access.lane) : value;
  // The SSE encoding leaves the rest of the register alone; the others clear it.
  const size = c.instruction.encoding === 'legacy' ? 16 : 64;
  c.f.emit(partsOf(size, (part) => registerPart(c, operand.index, part).set(parts[part] ?? ZEROS)));
  if (operand.size > 16 && operand.index < 16) c.f.emit(c.frame.cell(STATE.upperDirty, 'i32').set(i32.const(1)));
}

/** The two sources of an operation: the SSE encoding's first is also its destination. */
export function sources(c: Context): [Operand, Operand] {
  const first = c.instruction.encoding === 'legacy' ? 0 : 1;
  return [c.operands[first], c.operands[first + 1]];
}

export const readSources = (c: Context, access?: OperandRules): Vector[] =>
  sources(c).map((operand) => readVector(c, operand, access));

export const xmm0 = { kind: 'vector', index: 0, size: 16 } as const;
