import { type Bytecode, i32, i64, memory, ret, select, UNREACHABLE, ZERO } from './wasm/binary/code.ts';
import { FunctionBuilder, type Local } from './wasm/binary/function.ts';
import { instantiate, type Memory } from './wasm/binary/module.ts';
import { LANES, v128 } from './wasm/binary/simd.ts';
import { WINDOW } from './windows.ts';

/** Bulk operations on heap offsets. A sweep spends more on preparing and comparing bytes than on the routine. */
export interface Kernels {
  /** The two ranges do not overlap. */
  copy(to: number, from: number, size: number): void;
  /** The same, but faster, since it may copy up to a STRIDE more. */
  copyRoughly(to: number, from: number, size: number): void;
  /** Repeats four bytes. `size` is a whole number of the units that they repeat. */
  fill(to: number, word: number, size: number): void;
  /**
   * Fills `size` bytes with repeats of the `span` at `from`, and a margin on either side with repeats of a word.
   * The margins are whole STRIDEs, and at least one.
   */
  paint(
    to: number,
    from: number,
    span: number,
    size: number,
    before: number,
    below: number,
    after: number,
    above: number,
  ): void;
  /** The offset of the first byte that differs, or `size`. */
  mismatch(a: number, b: number, size: number): number;
  /** Whether any bit that is set in the mask differs. `size` is a multiple of 16. */
  differs(a: number, b: number, mask: number, size: number): number;
  /** The byte offset of the first unit of that width that equals `value`, or `size`. */
  find1(start: number, value: number, size: number): number;
  find2(start: number, value: number, size: number): number;
  find4(start: number, value: number, size: number): number;
  /** Opens a window from `start` to `end` bytes past an address that has this heap offset. */
  open(window: number, address: number, offset: number, start: number, end: number): void;
}

export const STRIDE = 64;
/** From here up, the host's own copy is worth the cost of calling it. */
const LONG = 1024;

const plus = (value: Bytecode, amount: number): Bytecode => i32.add(value, i32.const(amount));
const isLong = (size: Bytecode): Bytecode => i32.ge_u(size, i32.const(LONG));
const integers = (count: number, results: 0 | 1 = 0): FunctionBuilder =>
  new FunctionBuilder(Array(count).fill('i32'), Array(results).fill('i32'));

/** Runs the body with offsets from 0 up to `size`, at least once. */
function stride(f: FunctionBuilder, size: Bytecode, step: number, body: (offset: Bytecode) => void): void {
  const offset = f.local('i32');
  f.emit(offset.set(ZERO));
  const again = f.open('loop');
  body(offset.get);
  f.emit(offset.set(plus(offset.get, step)));
  f.branchIf(i32.lt_u(offset.get, size), again);
  f.close();
}

function storeRoughly(
  f: FunctionBuilder,
  to: Bytecode,
  size: Bytecode,
  blockAt: (offset: Bytecode, part: number) => Bytecode,
): void {
  stride(f, size, STRIDE, (offset) => {
    for (let part = 0; part < STRIDE; part += 16) f.emit(v128.store(i32.add(to, offset), blockAt(offset, part), part));
  });
}

function emitRoughCopy(f: FunctionBuilder, to: Bytecode, from: Bytecode, size: Bytecode): void {
  f.if(
    isLong(size),
    () => f.emit(memory.copy(to, from, size)),
    () => storeRoughly(f, to, size, (offset, part) => v128.load(i32.add(from, offset), part)),
  );
}

/** Stores exactly `size` bytes, of which `blockAt` and `byteAt` give 16 and one. */
function storeExactly(
  f: FunctionBuilder,
  to: Bytecode,
  size: Bytecode,
  blockAt: (offset: Bytecode) => Bytecode,
  byteAt: (offset: Bytecode) => Bytecode,
): void {
  const last = plus(size, -16);
  f.if(
    i32.lt_s(last, ZERO),
    () => f.if(size, () => stride(f, size, 1, (offset) => f.emit(i32.store8(i32.add(to, offset), byteAt(offset))))),
    () => {
      stride(f, last, 16, (offset) => f.emit(v128.store(i32.add(to, offset), blockAt(offset))));
      f.emit(v128.store(i32.add(to, last), blockAt(last)));
    },
  );
}

const valuesOf = (f: FunctionBuilder): Bytecode[] => f.parameters.map((each: Local) => each.get);

function copy(): FunctionBuilder {
  const f = integers(3);
  const [to, from, size] = valuesOf(f);
  f.if(
    isLong(size),
    () => f.emit(memory.copy(to, from, size)),
    () =>
      storeExactly(
        f,
        to,
        size,
        (offset) => v128.load(i32.add(from, offset)),
        (offset) => i32.load8_u(i32.add(from, offset)),
      ),
  );
  return f;
}

function copyRoughly(): FunctionBuilder {
  const f = integers(3);
  const [to, from, size] = valuesOf(f);
  emitRoughCopy(f, to, from, size);
  return f;
}

function fill(): FunctionBuilder {
  const f = integers(3);
  const [to, word, size] = valuesOf(f);
  const block = f.local('v128');
  f.emit(block.set(LANES[4].splat(word)));
  f.if(
    i32.and(i32.ge_u(size, i32.const(LONG / 4)), i32.eq(word, i32.rotl(word, i32.const(8)))),
    () => f.emit(memory.fill(to, word, size)),
    () =>
      storeExactly(
        f,
        to,
        size,
        () => block.get,
        (offset) => i32.shr_u(word, i32.shl(offset, i32.const(3))),
      ),
  );
  return f;
}

function paint(): FunctionBuilder {
  const f = integers(8);
  const [to, from, span, size, before, below, after, above] = valuesOf(f);
  const [done, part, block] = [f.local('i32'), f.local('i32'), f.local('v128')];
  const least = (a: Bytecode, b: Bytecode): Bytecode => select(i32.lt_u(a, b), a, b);
  f.emit(done.set(least(span, size)));
  emitRoughCopy(f, to, from, done.get);
  f.while(i32.lt_u(done.get, size), () => {
    f.emit(part.set(least(done.get, i32.sub(size, done.get))));
    f.emit(memory.copy(i32.add(to, done.get), to, part.get), done.set(i32.add(done.get, part.get)));
  });
  for (const [start, word, margin] of [
    [i32.sub(to, below), before, below],
    [i32.add(to, size), after, above],
  ]) {
    f.emit(block.set(LANES[4].splat(word)));
    storeRoughly(f, start, margin, () => block.get);
  }
  return f;
}

/** One bit for each of 32 bytes. */
function hitsAt(start: Bytecode, offset: Bytecode, hits: (block: Bytecode, part: number) => Bytecode): Bytecode {
  const [low, high] = [0, 16].map((part) => LANES[1].bitmask(hits(v128.load(i32.add(start, offset), part), part)));
  return i32.or(low, i32.shl(high, i32.const(16)));
}

const unequal = (block: Bytecode, other: Bytecode, offset: Bytecode, part: number): Bytecode =>
  v128.not(LANES[1].eq(block, v128.load(i32.add(other, offset), part)));

/** `hits` gives 16 bytes that are non-zero where the search ends. It reads up to 32 bytes too far. */
function search(
  hits: (block: Bytecode, second: Bytecode, offset: Bytecode, part: number) => Bytecode,
): FunctionBuilder {
  const f = integers(3, 1);
  const [start, second, size] = valuesOf(f);
  const found = f.local('i32');
  stride(f, size, 32, (offset) => {
    f.emit(found.set(hitsAt(start, offset, (block, part) => hits(block, second, offset, part))));
    f.if(found.get, () => {
      f.emit(found.set(i32.add(offset, i32.ctz(found.get))), ret(select(i32.lt_u(found.get, size), found.get, size)));
    });
  });
  f.emit(ret(size), UNREACHABLE);
  return f;
}

const find = (unit: 1 | 2 | 4): FunctionBuilder =>
  search((block, value) => LANES[unit].eq(block, LANES[unit].splat(value)));

function differs(): FunctionBuilder {
  const f = integers(4, 1);
  const [a, b, mask, size] = valuesOf(f);
  const bits = f.local('v128');
  stride(f, size, 16, (offset) => {
    const [first, second, wanted] = [a, b, mask].map((start) => v128.load(i32.add(start, offset)));
    f.emit(bits.set(v128.or(bits.get, v128.and(v128.xor(first, second), wanted))));
  });
  f.emit(v128.any_true(bits.get));
  return f;
}

function open(): FunctionBuilder {
  const f = new FunctionBuilder(['i32', 'f64', 'i32', 'i32', 'i32'], []);
  const [window, given, offset, start, end] = valuesOf(f);
  const address = f.local('i64');
  f.emit(
    address.set(i64.trunc_s(given)),
    i64.store(window, i64.add(address.get, i64.extend_s(start)), WINDOW.low),
    i64.store(window, i64.add(address.get, i64.extend_s(end)), WINDOW.high),
    i32.store(window, i32.sub(offset, i32.wrap(address.get)), WINDOW.delta),
  );
  return f;
}

export function buildKernels(heap: Memory): Kernels {
  return instantiate(heap, {
    copy: copy(),
    copyRoughly: copyRoughly(),
    fill: fill(),
    paint: paint(),
    mismatch: search(unequal),
    differs: differs(),
    find1: find(1),
    find2: find(2),
    find4: find(4),
    open: open(),
  });
}
