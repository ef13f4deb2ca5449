import { type Heap, PAGE } from '../cpu/heap.ts';
import type { Mapping } from '../cpu/machine.ts';
import { STATE } from '../cpu/state.ts';
import { WINDOW, windowPair } from '../cpu/windows.ts';
import { STACK_SIZE, stackTop } from './addresses.ts';
import type { Callee } from './subject.ts';

/** The caller's frame takes the rest of the stack's top page. */
const CALLER_FRAME = 512;
/** Room for the arguments above the highest place that the return address takes. */
const ARGUMENT_ROOM = 64;
/** The stack's junk is that of the vector registers, over and over. */
const JUNK_PERIOD = STATE.upperDirty - STATE.vectors;

/** The emulated stack. Its junk is painted as deep as the routine has been seen to go, and deeper on demand. */
export class Stack {
  readonly mapping: Mapping;
  /** The stack pointer on entry, and the end of what the routine may use above it. */
  entry = 0;
  ceiling = 0;
  private readonly heap: Heap;
  private readonly wordSize: number;
  private readonly owned: number;
  private readonly windows: number;
  private readonly delta: number;
  /** Depths count down from here. */
  private readonly origin: number;
  private usualDepth = 2 * ARGUMENT_ROOM;
  private depth = 0;
  private junk = 0;

  constructor({ abi, roles }: Callee, heap: Heap) {
    const top = stackTop(abi.bits);
    this.heap = heap;
    this.mapping = { address: top - STACK_SIZE, size: STACK_SIZE, offset: heap.allocate(STACK_SIZE) };
    this.delta = this.mapping.offset - this.mapping.address;
    this.origin = top - CALLER_FRAME + ARGUMENT_ROOM;
    this.wordSize = abi.bits / 8;
    this.owned = this.wordSize * (1 + Math.max(0, roles.slots.length - abi.arguments.length)) + abi.shadowSpace;
    this.windows = windowPair(top - PAGE);
    heap.bytes.fill(0xcc, this.offsetOf(this.origin), this.offsetOf(top));
    heap.setNumber(STATE.redZone, abi.redZone);
    heap.words[STATE.stackWindows >> 2] = this.windows;
  }

  offsetOf(address: number): number {
    return (address + this.delta) | 0;
  }

  holds(address: number, size: number): boolean {
    return address >= this.mapping.address && address + size <= this.mapping.address + STACK_SIZE;
  }

  /** `junkState` is the heap offset of the call's junk. Only 16-byte alignment is promised, so the rest varies. */
  reset(junk: number, junkState: number): void {
    this.entry = this.origin - ARGUMENT_ROOM - 16 * (junk & 3) - this.wordSize;
    this.ceiling = this.entry + this.owned;
    this.junk = junkState + STATE.upperDirty;
    this.depth = 0;
    this.paint(this.usualDepth);
  }

  /** The engine keeps the low ends of the windows at the stack pointer. */
  openWindows(): void {
    this.heap.openWindow(this.windows + WINDOW.read, this.entry, this.ceiling, this.delta);
    this.heap.openWindow(this.windows + WINDOW.write, this.entry, this.ceiling, this.delta);
  }

  /** Makes sure that there is junk down to the address. */
  reach(address: number): void {
    const depth = (this.origin - address + 63) & -64;
    if (depth <= this.depth) return;
    this.usualDepth = Math.min(depth, JUNK_PERIOD);
    this.paint(depth);
  }

  private paint(depth: number): void {
    const origin = this.offsetOf(this.origin);
    while (this.depth < depth) {
      const phase = this.depth & (JUNK_PERIOD - 1);
      const size = Math.min(depth - this.depth, JUNK_PERIOD - phase);
      this.depth += size;
      this.heap.kernels.copy(origin - this.depth, this.junk - phase - size, size);
    }
    this.heap.setNumber(STATE.stackFloor, this.origin - depth);
  }
}
