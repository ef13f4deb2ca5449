import { type Code, i32, memory, ret, select, UNREACHABLE } from '../wasm/code.ts';
import { FunctionBuilder } from '../wasm/function.ts';
import { instantiate } from '../wasm/module.ts';
import { LANES, v128 } from '../wasm/simd.ts';

/** Bulk operations on heap offsets. A sweep spends more on preparing and comparing bytes than on the routine. */
export interface Kernels {
  copy(to: number, from: number, size: number): void;
  fill(to: number, byte: number, size: number): void;
  /** The offset of the first byte that differs, or `size`. */
  mismatch(a: number, b: number, size: number): number;
  /** The byte offset of the first unit of that width that equals `value`, or `size`. */
  find1(start: number, value: number, size: number): number;
  find2(start: number, value: number, size: number): number;
  find4(start: number, value: number, size: number): number;
}

function bulk(operation: (a: Code, b: Code, size: Code) => Code): FunctionBuilder {
  const f = new FunctionBuilder(['i32', 'i32', 'i32'], []);
  const [a, b, size] = f.parameters;
  f.emit(operation(a.get, b.get, size.get));
  return f;
}

/** `hits` gives 16 bytes that are non-zero where the search ends. It reads up to 15 bytes too far. */
function search(hits: (block: Code, second: Code, offset: Code) => Code): FunctionBuilder {
  const f = new FunctionBuilder(['i32', 'i32', 'i32'], ['i32']);
  const [start, second, size] = f.parameters;
  const [offset, bits] = [f.local('i32'), f.local('i32')];
  f.while(i32.lt_u(offset.get, size.get), () => {
    f.emit(bits.set(LANES[1].bitmask(hits(v128.load(i32.add(start.get, offset.get)), second.get, offset.get))));
    f.if(bits.get, () => {
      f.emit(offset.set(i32.add(offset.get, i32.ctz(bits.get))));
      f.emit(ret(select(i32.lt_u(offset.get, size.get), offset.get, size.get)));
    });
    f.emit(offset.set(i32.add(offset.get, i32.const(16))));
  });
  f.emit(ret(size.get), UNREACHABLE);
  return f;
}

const find = (unit: 1 | 2 | 4): FunctionBuilder =>
  search((block, value) => LANES[unit].eq(block, LANES[unit].splat(value)));

export function buildKernels(heap: WebAssembly.Memory): Kernels {
  return instantiate(heap, {
    copy: bulk(memory.copy),
    fill: bulk(memory.fill),
    mismatch: search((block, other, offset) => v128.not(LANES[1].eq(block, v128.load(i32.add(other, offset))))),
    find1: find(1),
    find2: find(2),
    find4: find(4),
  });
}
