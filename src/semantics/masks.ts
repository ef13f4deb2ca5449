/** Mask registers, and the elements that a write mask selects. */
import type { LaneSize, Selection, Value } from '../ir/nodes.ts';
import { maskRegister } from '../ir/registers.ts';
import { i64 } from '../ir/values.ts';
import type { Operand } from '../x86/instruction.ts';
import { truncate } from './bits.ts';
import type { Context } from './context.ts';

const firstBits = (value: Value, count: number): Value => i64.and(value, i64.const((1n << BigInt(count)) - 1n));

/** The low bytes of a mask register or an integer operand. */
export const readMask = (c: Context, operand: Operand, size: number): Value =>
  c.keep(truncate(operand.kind === 'mask' ? maskRegister(operand.index) : c.read(operand), size));

/** Writes to a mask register, under the instruction's write mask, or to an integer operand. */
export function writeMask(c: Context, operand: Operand, value: Value): void {
  const { mask } = c.instruction;
  if (operand.kind !== 'mask') c.write(operand, value);
  else c.f.set(maskRegister(operand.index), mask ? i64.and(value, maskRegister(mask)) : value);
}

/**
 * What the write mask selects of `count` elements; without one, all of them. With more `uses` than that, the elements
 * repeat, and each is selected if any of its copies is.
 */
export function selection(c: Context, count: number, lane: LaneSize, uses = count): Selection {
  const { mask } = c.instruction;
  let bits = c.keep(firstBits(mask ? maskRegister(mask) : i64.const(-1), uses));
  for (let half = uses / 2; half >= count; half /= 2) {
    bits = c.keep(firstBits(i64.or(bits, i64.shr_u(bits, i64.const(half))), half));
  }
  return { bits, lane };
}
