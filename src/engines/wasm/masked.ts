/** Accesses that touch only the elements that a mask selects. */
import type { LaneSize } from '../../ir/nodes.ts';
import { type Bytecode, f64, i32, i64, ZERO } from './binary/code.ts';
import { v128 } from './binary/simd.ts';
import type { Frame, Position } from './frame.ts';
import { MASKED } from './host.ts';
import { spread } from './lower-values.ts';

interface MaskedAccess {
  address: Bytecode;
  size: number;
  bits: Bytecode;
  lane: LaneSize;
}

/**
 * When one window holds everything from the first selected element to the last, `direct` gets the operand's heap
 * offset; it may then touch the other elements too, so long as it leaves them as they were. Otherwise `viaBus` runs.
 */
function route(
  frame: Frame,
  { address, bits, lane }: MaskedAccess,
  write: boolean,
  direct: (offset: Bytecode) => void,
  viaBus: () => void,
): void {
  frame.f.if(i64.ne(bits, i64.const(0)), () => {
    const start = frame.variable('i64', i64.mul(i64.ctz(bits), i64.const(lane))).get;
    const end = i64.mul(i64.sub(i64.const(64), i64.clz(bits)), i64.const(lane));
    const first = frame.variable('i64', i64.add(address, start)).get;
    const { allowed, offset } = frame.lookUp(first, i64.sub(end, start), write);
    frame.f.if(allowed, () => direct(frame.variable('i32', i32.sub(offset, i32.wrap(start))).get), viaBus);
  });
}

/** Moves the selected elements between memory and the scratch area. */
function askBus(frame: Frame, position: Position, { address, size, bits, lane }: MaskedAccess, write: boolean): void {
  frame.f.emit(i64.store(ZERO, bits, MASKED.selected));
  const details = [size / lane, lane, Number(write), frame.offsetOf(position.instruction)].map(i32.const);
  frame.f.if(frame.askHost('maskedAccess', f64.convert_s(address), ...details), () => frame.abort('refused', position));
}

/** Gives a heap offset at which the selected elements can be read. */
export function loadSelected(frame: Frame, position: Position, access: MaskedAccess): Bytecode {
  const source = frame.variable('i32', i32.const(MASKED.data));
  route(
    frame,
    access,
    false,
    (offset) => frame.f.emit(source.set(offset)),
    () => askBus(frame, position, access, false),
  );
  return source.get;
}

export function storeSelected(frame: Frame, position: Position, access: MaskedAccess, data: Bytecode[]): void {
  const { bits, lane } = access;
  const parts = data.map((part) => frame.variable('v128', part).get);
  const direct = (offset: Bytecode): void => {
    for (const [index, part] of parts.entries()) {
      const selected = spread(i64.shr_u(bits, i64.const((16 / lane) * index)), lane);
      frame.f.emit(v128.store(offset, v128.bitselect(selected, part, v128.load(offset, 16 * index)), 16 * index));
    }
  };
  route(frame, access, true, direct, () => {
    frame.f.emit(parts.map((part, index) => v128.store(ZERO, part, MASKED.data + 16 * index)));
    askBus(frame, position, access, true);
  });
}
