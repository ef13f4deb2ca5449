import { type Code, i32, memory, ret, select, UNREACHABLE, ZERO } from '../wasm/code.ts';
import { FunctionBuilder } from '../wasm/function.ts';
import { instantiate } from '../wasm/module.ts';
import { LANES, v128 } from '../wasm/simd.ts';

/** Bulk operations on heap offsets. A sweep spends more on preparing and comparing bytes than on the routine. */
export interface Kernels {
  /** The two ranges do not overlap. */
  copy(to: number, from: number, size: number): void;
  /** Repeats four bytes. */
  fill4(to: number, word: number, size: number): void;
  /** The offset of the first byte that differs, or `size`. */
  mismatch(a: number, b: number, size: number): number;
  /** The byte offset of the first unit of that width that equals `value`, or `size`. */
  find1(start: number, value: number, size: number): number;
  find2(start: number, value: number, size: number): number;
  find4(start: number, value: number, size: number): number;
}

/** From here up, the host's own copy is worth the cost of calling it. */
const LONG = 512;
const plus = (value: Code, amount: number): Code => i32.add(value, i32.const(amount));

/** Stores `size` bytes, of which `blockAt` and `byteAt` give 16 and one. The last block overlaps the one before. */
function storeAll(f: FunctionBuilder, blockAt: (offset: Code) => Code, byteAt: (offset: Code) => Code): void {
  const [to, , size] = f.parameters;
  const offset = f.local('i32');
  const last = plus(size.get, -16);
  f.if(
    i32.lt_s(last, ZERO),
    () =>
      f.while(i32.lt_u(offset.get, size.get), () => {
        f.emit(i32.store8(i32.add(to.get, offset.get), byteAt(offset.get)), offset.set(plus(offset.get, 1)));
      }),
    () => {
      f.while(i32.lt_u(offset.get, last), () => {
        f.emit(v128.store(i32.add(to.get, offset.get), blockAt(offset.get)), offset.set(plus(offset.get, 16)));
      });
      f.emit(v128.store(i32.add(to.get, last), blockAt(last)));
    },
  );
}

function copy(): FunctionBuilder {
  const f = new FunctionBuilder(['i32', 'i32', 'i32'], []);
  const [to, from, size] = f.parameters;
  f.if(
    i32.ge_u(size.get, i32.const(LONG)),
    () => f.emit(memory.copy(to.get, from.get, size.get)),
    () =>
      storeAll(
        f,
        (offset) => v128.load(i32.add(from.get, offset)),
        (offset) => i32.load8_u(i32.add(from.get, offset)),
      ),
  );
  return f;
}

/** `size` is a whole number of the units that the word repeats. */
function fill4(): FunctionBuilder {
  const f = new FunctionBuilder(['i32', 'i32', 'i32'], []);
  const [to, word, size] = f.parameters;
  const block = f.local('v128');
  f.emit(block.set(LANES[4].splat(word.get)));
  f.if(
    i32.and(i32.ge_u(size.get, i32.const(LONG)), i32.eq(word.get, i32.rotl(word.get, i32.const(8)))),
    () => f.emit(memory.fill(to.get, word.get, size.get)),
    () =>
      storeAll(
        f,
        () => block.get,
        (offset) => i32.shr_u(word.get, i32.shl(offset, i32.const(3))),
      ),
  );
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
    copy: copy(),
    fill4: fill4(),
    mismatch: search((block, other, offset) => v128.not(LANES[1].eq(block, v128.load(i32.add(other, offset))))),
    find1: find(1),
    find2: find(2),
    find4: find(4),
  });
}
