import { PAGE, TWO_32 } from '../x86/image.ts';
import { buildKernels, type Kernels } from './kernels.ts';
import { resetControls, STATE } from './state.ts';
import type { Memory } from './wasm/binary/module.ts';
import { WINDOW } from './windows.ts';

/** Reserved, not touched: a page costs memory only once it is used. */
const USUAL_SIZE = 256 << 20;
const WASM_PAGE = 1 << 16;

const idle: Heap[] = [];

/**
 * The memory behind one emulated machine: CPU state first, then whatever the harness and the engine allocate.
 * It never grows, so views and native pointers into it stay valid.
 */
export class Heap {
  readonly memory: Memory;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly view: DataView;
  readonly kernels: Kernels;
  private used: number = STATE.end;

  private constructor(size: number) {
    const pages = Math.ceil(size / WASM_PAGE);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.bytes = new Uint8Array(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
    this.doubles = new Float64Array(this.memory.buffer);
    this.view = new DataView(this.memory.buffer);
    this.kernels = buildKernels(this.memory);
    resetControls(this.words);
  }

  /**
   * A heap whose registers are zero and whose windows are closed. Allocated bytes may hold anything.
   * A large one sets off a full garbage collection, so a single call should ask for no more than it needs.
   */
  static acquire(size = USUAL_SIZE): Heap {
    // One that is too small is dropped, so that the pages which it has touched are freed.
    for (let heap = idle.pop(); heap; heap = idle.pop()) if (heap.bytes.length >= size) return heap;
    return new Heap(size);
  }

  release(): void {
    this.bytes.fill(0, 0, STATE.end);
    resetControls(this.words);
    this.used = STATE.end;
    idle.push(this);
  }

  /** Returns a page-aligned offset. */
  allocate(size: number): number {
    const offset = this.used;
    this.used += Math.ceil(size / PAGE) * PAGE;
    if (this.used > this.bytes.length - PAGE) throw new RangeError('the emulated memory is full');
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
