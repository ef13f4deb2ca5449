import { PAGE } from '../../cpu/heap.ts';
import { emitRoughCopy, emitSameBytes } from '../../cpu/kernels.ts';
import { STATE } from '../../cpu/state.ts';
import { pairDistance, WINDOW } from '../../cpu/windows.ts';
import { type Code, f64, i32, i64, select, ZERO } from '../../wasm/code.ts';
import type { FunctionBuilder, Label, Local } from '../../wasm/function.ts';
import { v128, ZEROS } from '../../wasm/simd.ts';
import { JOB_BUFFER } from './job.ts';

const least = (a: Code, b: Code): Code => select(i32.lt_s(a, b), a, b);

/** Writes the WebAssembly that places one buffer, opens its windows and checks its bytes. */
export class BufferCode {
  readonly address: Local;
  readonly windows: Local;
  private readonly f: FunctionBuilder;
  private readonly job: number;
  private readonly spare: number;
  private readonly expected: number | undefined;

  /** `expected` is the heap offset of what a writable buffer should come to hold. */
  constructor(f: FunctionBuilder, job: number, spare: number, expected: number | undefined) {
    this.f = f;
    this.job = job;
    this.spare = spare;
    this.expected = expected;
    this.address = f.local('i64');
    this.windows = f.local('i32');
  }

  get givenAddress(): Code {
    return i64.trunc_s(f64.load(ZERO, this.job + JOB_BUFFER.address));
  }

  get extent(): Code {
    return this.field('extent');
  }

  place(address: Code): void {
    const windows = i32.add(pairDistance(this.address.get), i32.const(STATE.windows));
    this.f.emit(this.address.set(address), this.windows.set(windows));
  }

  openCrowded(): void {
    this.open(this.field('start'), this.field('end'));
  }

  /** As Fence does for a buffer that lies alone. A moved one's bytes stay where they are in the heap. */
  openAlone(): void {
    const { extent } = this;
    const [before, after] = [0, 4].map((part) => i32.load(ZERO, this.job + JOB_BUFFER.reach + part));
    const low = i32.wrap(this.address.get);
    const pageOffset = i32.and(low, i32.const(PAGE - 1));
    const toPageEnd = i32.and(i32.sub(ZERO, i32.add(low, extent)), i32.const(PAGE - 1));
    this.open(i32.sub(ZERO, least(pageOffset, before)), i32.add(extent, least(toPageEnd, after)));
  }

  close(): void {
    for (const side of this.sides) this.f.emit(v128.store(this.windows.get, ZEROS, side + WINDOW.low));
  }

  keepBytes(): void {
    if (this.expected) emitRoughCopy(this.f, i32.const(this.spare), this.field('offset'), this.field('writable'));
  }

  restoreBytes(): void {
    if (this.expected) emitRoughCopy(this.f, this.field('offset'), i32.const(this.spare), this.field('writable'));
  }

  checkBytes(amiss: Label): void {
    if (this.expected)
      emitSameBytes(this.f, this.field('offset'), i32.const(this.expected), this.field('writable'), amiss);
  }

  private get sides(): number[] {
    return this.expected ? [WINDOW.read, WINDOW.write] : [WINDOW.read];
  }

  private field(name: keyof typeof JOB_BUFFER): Code {
    return i32.load(ZERO, this.job + JOB_BUFFER[name]);
  }

  private open(readStart: Code, readEnd: Code): void {
    const { f, address, windows } = this;
    for (const side of this.sides) {
      const [start, end] = side === WINDOW.read ? [readStart, readEnd] : [ZERO, this.field('writable')];
      f.emit(
        i64.store(windows.get, i64.add(address.get, i64.extend_s(start)), side + WINDOW.low),
        i64.store(windows.get, i64.add(address.get, i64.extend_s(end)), side + WINDOW.high),
        i32.store(windows.get, i32.sub(this.field('offset'), i32.wrap(address.get)), side + WINDOW.delta),
      );
    }
  }
}
