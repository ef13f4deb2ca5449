/** Mask registers, and memory accesses that touch only the elements that a mask selects. */

import { maskOffset } from '../engines/state.ts';
import { type Code, f64, i32, i64, ZERO } from '../engines/wasm/binary/code.ts';
import type { Local } from '../engines/wasm/binary/function.ts';
import { type LaneSize, v128 } from '../engines/wasm/binary/simd.ts';
import type { Cell } from '../engines/wasm/frame.ts';
import { MASKED } from '../engines/wasm/host.ts';
import type { Operand } from '../x86/instruction.ts';
import { nonZero, truncate } from './bits.ts';
import type { Context } from './context.ts';
import { partsOf, spreadBits, type Vector } from './lanes.ts';

/** Some of the `count` elements of an operand. `bits` is kept, and has no bit set beyond them. */
export interface Selection {
  bits: Code;
  count: number;
  lane: LaneSize;
}

const maskRegister = (c: Context, index: number): Cell => c.frame.cell(maskOffset(index), 'i64');
const firstBits = (value: Code, count: number): Code => i64.and(value, i64.const((1n << BigInt(count)) - 1n));

/** The low bytes of a mask register or an integer operand. */
export const readMask = (c: Context, operand: Operand, size: number): Code =>
  c.keep(truncate(operand.kind === 'mask' ? maskRegister(c, operand.index).get() : c.read(operand), size));

/** Writes to a mask register, under the instruction's write mask, or to an integer operand. */
export function writeMask(c: Context, operand: Operand, value: Code): void {
  const { mask } = c.instruction;
  if (operand.kind !== 'mask') c.write(operand, value);
  else c.f.emit(maskRegister(c, operand.index).set(mask ? i64.and(value, maskRegister(c, mask).get()) : value));
}

/**
 * What the write mask selects of `count` elements. With more `uses` than that, the elements repeat,
 * and each is selected if any of its copies is.
 */
export function selection(c: Context, count: number, lane: LaneSize, uses = count): Selection {
  let bits = c.keep(firstBits(maskRegister(c, c.instruction.mask).get(), uses));
  for (let half = uses / 2; half >= count; half /= 2) {
    bits = c.keep(firstBits(i64.or(bits, i64.shr_u(bits, i64.const(half))), half));
  }
  return { bits, count, lane };
}

/**
 * When one window holds everything from the first selected element to the last, `direct` gets the operand's heap
 * offset; it may then touch the other elements too, so long as it leaves them as they were. Otherwise `viaBus` runs.
 */
function route(
  c: Context,
  address: Code,
  { bits, lane }: Selection,
  write: boolean,
  direct: (offset: Code) => void,
  viaBus: () => void,
): void {
  c.f.if(nonZero(bits), () => {
    const start = c.keep(i64.mul(i64.ctz(bits), i64.const(lane)));
    const end = i64.mul(i64.sub(i64.const(64), i64.clz(bits)), i64.const(lane));
    const { allowed, offset } = c.frame.lookUp(c.keep(i64.add(address, start)), i64.sub(end, start), write);
    c.f.if(allowed, () => direct(c.keep(i32.sub(offset, i32.wrap(start)), 'i32')), viaBus);
  });
}

/** Moves the selected elements between memory and the scratch area. */
function askBus(c: Context, address: Code, { bits, count, lane }: Selection, write: boolean): void {
  c.f.emit(i64.store(ZERO, bits, MASKED.selected));
  const details = [count, lane, Number(write), c.instruction.address].map(i32.const);
  c.stopIf(c.frame.askHost('maskedAccess', f64.convert_s(address), ...details), 'refused');
}

/** The elements that are not selected may hold anything. */
export function loadSelected(c: Context, address: Code, selected: Selection): Vector {
  const source: Local = c.variable('i32', i32.const(MASKED.data));
  route(
    c,
    address,
    selected,
    false,
    (offset) => c.f.emit(source.set(offset)),
    () => askBus(c, address, selected, false),
  );
  return partsOf(selected.count * selected.lane, (part) => c.keep(v128.load(source.get, 16 * part), 'v128'));
}

export function storeSelected(c: Context, address: Code, selected: Selection, value: Vector): void {
  const direct = (offset: Code): void => {
    for (const [index, part] of value.entries()) {
      const merged = v128.bitselect(
        spreadBits(selected.bits, selected.lane, index),
        part,
        v128.load(offset, 16 * index),
      );
      c.f.emit(v128.store(offset, merged, 16 * index));
    }
  };
  route(c, address, selected, true, direct, () => {
    c.f.emit(value.map((part, index) => v128.store(ZERO, part, MASKED.data + 16 * index)));
    askBus(c, address, selected, true);
  });
}
