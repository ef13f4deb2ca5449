import { buildKernels, type Kernels } from './kernels.ts';
import { STATE } from './state.ts';
import { WINDOW } from './windows.ts';

export const PAGE = 4096;
const TWO_32 = 2 ** 32;
/** Reserved, not touched: a page costs memory only once it is used. */
const HEAP_SIZE = 256 << 20;

const idle: Heap[] = [];

/**
 * The memory behind one emulated machine: CPU state first, then whatever the harness and the engine allocate.
 * It never grows, so views and native pointers into it stay valid.
 */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: HEAP_SIZE >> 16, maximum: HEAP_SIZE >> 16 });
  readonly bytes = new Uint8Array(this.memory.buffer);
  readonly words = new Int32Array(this.memory.buffer);
  readonly view = new DataView(this.memory.buffer);
  readonly kernels: Kernels = buildKernels(this.memory);
  private used: number = STATE.end;

  /** A heap whose state is zero and whose windows are closed. Allocated bytes may hold anything. */
  static acquire(): Heap {
    return idle.pop() ?? new Heap();
  }

  release(): void {
    this.bytes.fill(0, 0, STATE.end);
    this.used = STATE.end;
    idle.push(this);
  }

  /** Returns a page-aligned offset. */
  allocate(size: number): number {
    const offset = this.used;
    this.used += Math.ceil(size / PAGE) * PAGE;
    if (this.used > HEAP_SIZE - PAGE) throw new RangeError('the emulated memory is full');
    return offset;
  }

  /** Reads 64 bits as a signed number: exact for every address that can be mapped. */
  getNumber(offset: number): number {
    return this.words[(offset >> 2) + 1] * TWO_32 + (this.words[offset >> 2] >>> 0);
  }

  setNumber(offset: number, value: number): void {
    this.words[offset >> 2] = value;
    this.words[(offset >> 2) + 1] = Math.floor(value / TWO_32);
  }

  /** Closes a pair of windows. */
  closeWindows(pair: number): void {
    this.kernels.fill(pair, 0, 1 << WINDOW.pairSizeLog);
  }
}
