/** Vector operands. A value is a list of kept 128-bit parts, lowest first. */
import { type Code, i32, i64, ZERO } from '../../wasm/code.ts';
import { LANES, type LaneSize, v128, ZEROS } from '../../wasm/simd.ts';
import type { MemoryOperand, Operand } from '../instruction.ts';
import { STATE, vectorOffset } from '../state.ts';
import { LOAD, STORE } from './bits.ts';
import type { Context } from './context.ts';
import type { Entries, Entry, Meaning } from './entry.ts';

export type Vector = Code[];

/** By default, only the SSE encoding of a 16-byte operand needs an aligned address. */
export type Alignment = 'default' | 'always' | 'never';

const partOffsets = (size: number): number[] => Array.from({ length: Math.ceil(size / 16) }, (_, part) => 16 * part);

function locate(c: Context, operand: MemoryOperand, write: boolean, alignment: Alignment): Code {
  const address = c.addressOf(operand);
  const legacy = c.instruction.encoding === 'legacy' && operand.size === 16;
  if (alignment === 'always' || (alignment === 'default' && legacy)) {
    c.stopIf(i32.and(i32.wrap(address), i32.const(operand.size - 1)), 'misaligned');
  }
  return c.access(address, operand.size, write);
}

/** A memory operand of under 16 bytes is zero-extended. */
export function readVector(c: Context, operand: Operand, alignment: Alignment = 'default'): Vector {
  if (operand.kind === 'vector') {
    return partOffsets(operand.size).map((part) => c.keep(v128.load(ZERO, vectorOffset(operand.index) + part), 'v128'));
  }
  const offset = locate(c, operand as MemoryOperand, false, alignment);
  if (operand.size < 16) return [c.keep(fromInteger(LOAD[operand.size](offset)), 'v128')];
  return partOffsets(operand.size).map((part) => c.keep(v128.load(offset, part), 'v128'));
}

export function writeVector(c: Context, operand: Operand, value: Vector, alignment: Alignment = 'default'): void {
  const parts = value.map((part) => c.keep(part, 'v128'));
  if (operand.kind !== 'vector') {
    const offset = locate(c, operand as MemoryOperand, true, alignment);
    if (operand.size < 16) c.f.emit(STORE[operand.size](offset, LANES[8].extract(parts[0], 0)));
    else c.f.emit(parts.map((part, index) => v128.store(offset, part, 16 * index)));
    return;
  }
  // The SSE encoding leaves the rest of the register alone; the others clear it.
  for (const part of partOffsets(c.instruction.encoding === 'legacy' ? 16 : 64)) {
    c.f.emit(v128.store(ZERO, parts[part / 16] ?? ZEROS, vectorOffset(operand.index) + part));
  }
  if (operand.size > 16 && operand.index < 16) c.f.emit(i32.store(ZERO, i32.const(1), STATE.upperDirty));
}

export const fromInteger = (value: Code): Code => LANES[8].replace(ZEROS, 0, value);

/** The two sources of an operation: the SSE encoding's first is also its destination. */
export function sources(c: Context): [Operand, Operand] {
  const first = c.instruction.encoding === 'legacy' ? 0 : 1;
  return [c.operands[first], c.operands[first + 1]];
}

/** An operation on each 128-bit part of two sources. */
export const partwise =
  (operation: (a: Code, b: Code, c: Context) => Code): Meaning =>
  (c) => {
    const [a, b] = sources(c).map((operand) => readVector(c, operand));
    writeVector(
      c,
      c.operands[0],
      a.map((part, index) => operation(part, b[index], c)),
    );
  };

/** Gathers one bit a lane from every part. */
export function signBits(value: Vector, laneSize: LaneSize): Code {
  return value
    .map((part, index) => i64.shl(i64.extend_u(LANES[laneSize].bitmask(part)), i64.const((16 / laneSize) * index)))
    .reduce((a, b) => i64.or(a, b));
}

/** Adds each SSE mnemonic's AVX twin. */
export const withAvx = (entries: Entries): Entries =>
  Object.fromEntries(
    Object.entries(entries).flatMap(([mnemonic, entry]): [string, Entry | Meaning][] => [
      [mnemonic, entry],
      [`v${mnemonic}`, entry],
    ]),
  );
