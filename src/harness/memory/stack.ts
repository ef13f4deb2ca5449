import type { Heap } from '../../engines/heap.ts';
import { STRIDE } from '../../engines/kernels.ts';
import type { Mapping } from '../../engines/machine.ts';
import { gprOffset, STATE } from '../../engines/state.ts';
import { WINDOW, windowPair } from '../../engines/windows.ts';
import { type Abi, ownedStack } from '../../x86/conventions.ts';
import { PAGE } from '../../x86/image.ts';
import { RSP } from '../../x86/registers.ts';
import { ABI_VIOLATION, OVER_READ } from '../kinds.ts';
import type { Mapped, Referee } from '../reference/referee.ts';
import { isAbandoned, slackNeeded, VARIED_STACK_BITS } from '../rules/stack.ts';
import type { Subject } from '../subject.ts';
import { STACK_SIZE, stackTop } from './addresses.ts';
import { Exposure } from './exposure.ts';

/** The caller's frame takes the rest of the stack's top page. */
const CALLER_FRAME = 512;
/** Room for the arguments above the highest place that the return address takes. */
const ARGUMENT_ROOM = 64;
/** The stack's junk is that of the vector registers, over and over. */
const JUNK_PERIOD = STATE.upperDirty - STATE.vectors;

/** The emulated stack. Its junk is painted as deep as the routine has been seen to go, and deeper on demand. */
export class Stack {
  readonly mapping: Mapping;
  /** The heap offset of the stack pointer on entry. */
  entryOffset: number;
  /** Set while a stand-in touches pages without caring what they hold. */
  isProbing = false;
  private readonly heap: Heap;
  private readonly exposure: Exposure;
  private readonly referee: Referee;
  private readonly abi: Abi;
  /** To see the stack pointer at these, the stack has no window for stores. */
  private readonly externalCalls: Set<number>;
  private readonly wordSize: number;
  /** How much the routine may use from the return address up. */
  private readonly owned: number;
  private readonly windows: number;
  /** Depths count down from here. */
  private readonly origin: number;
  private readonly originOffset: number;
  /** How deep the junk goes at the start of a call. */
  private usualDepth = 2 * STRIDE;
  private depth = 0;
  private junk = 0;
  /** Under an ABI that needs probes, the lowest address that the call in hand has touched. */
  private lowest = 0;
  private isCallerFramePainted = false;
  /** Once a call has stored below the red zone, all its accesses are seen. */
  private isWatched = false;

  constructor({ abi, places, routine }: Subject, referee: Referee) {
    const { heap } = referee;
    this.referee = referee;
    this.abi = abi;
    this.externalCalls = new Set(routine.program.externalCalls);
    const top = stackTop(abi.bits);
    this.heap = heap;
    this.exposure = new Exposure(heap);
    this.mapping = { address: top - STACK_SIZE, size: STACK_SIZE, offset: heap.allocate(STACK_SIZE) };
    this.origin = top - CALLER_FRAME + ARGUMENT_ROOM;
    this.originOffset = this.offsetOf(this.origin);
    this.wordSize = abi.bits >> 3;
    this.entryOffset = this.originOffset - this.entryDepth(0);
    this.owned = ownedStack(abi, places);
    this.windows = windowPair(top - PAGE);
    heap.setNumber(STATE.redZone, abi.redZone);
    heap.words[STATE.stackWindows >> 2] = this.windows;
  }

  /** The stack pointer on entry, and the end of what the routine may use above it. */
  get entry(): number {
    return this.origin + this.entryOffset - this.originOffset;
  }

  get ceiling(): number {
    return this.entry + this.owned;
  }

  entryFor(junk: number): number {
    return this.origin - this.entryDepth(junk);
  }

  offsetOf(address: number): number {
    return (address - this.mapping.address + this.mapping.offset) | 0;
  }

  holds(address: number, size: number): boolean {
    return address >= this.mapping.address && address + size <= this.mapping.address + STACK_SIZE;
  }

  mappedFrom(address: number): Mapped {
    this.reach(address);
    return { offset: this.offsetOf(address), size: this.mapping.address + STACK_SIZE - address };
  }

  /** `junkState` is the heap offset of the call's junk. */
  reset(junk: number, junkState: number): void {
    const { heap, usualDepth, originOffset } = this;
    this.entryOffset = originOffset - this.entryDepth(junk);
    this.junk = junkState + STATE.upperDirty;
    heap.kernels.copyRoughly(originOffset - usualDepth, this.junk - usualDepth, usualDepth);
    if (this.isWatched) this.exposure.clear();
    if (this.isWatched || this.depth !== this.usualDepth) {
      this.isWatched = false;
      this.setDepth(this.usualDepth);
    }
    if (this.abi.probesStack) this.setLowest(this.entry);
    if (!this.isCallerFramePainted) heap.bytes.fill(0xcc, originOffset, this.mapping.offset + STACK_SIZE);
    this.isCallerFramePainted = true;
  }

  /** The heap offset of a byte that is about to be set for this call only, counted from the stack pointer on entry. */
  lend(offset: number): number {
    this.reach(this.entry + offset);
    this.isCallerFramePainted = false;
    return this.entryOffset + offset;
  }

  /** The engine keeps the low ends of the windows at the stack pointer. */
  openWindows(): void {
    for (const side of this.externalCalls.size > 0 ? [WINDOW.read] : [WINDOW.read, WINDOW.write])
      this.heap.kernels.open(this.windows + side, this.entry, this.entryOffset, 0, this.owned);
  }

  /** Fits open windows to the call in hand. Only the low half of their high ends differs between calls. */
  adjustWindows(): void {
    const { words } = this.heap;
    const index = (this.windows + WINDOW.high) >> 2;
    const ceiling = (this.entryOffset + this.owned - words[(this.windows + WINDOW.delta) >> 2]) | 0;
    words[index + (WINDOW.read >> 2)] = ceiling;
    if (this.externalCalls.size === 0) words[index + (WINDOW.write >> 2)] = ceiling;
  }

  access(address: number, size: number, write: boolean, at: number): number {
    const { referee, abi, ceiling } = this;
    if (address + size > ceiling) {
      if (write) return referee.refuse(ABI_VIOLATION);
      if (!referee.forgives(address, size, address < ceiling)) referee.ruling = OVER_READ;
    }
    if (abi.probesStack && address < this.lowest) {
      const slack = this.lowest & ((1 << VARIED_STACK_BITS) - 1);
      if (slack < slackNeeded(this.lowest, address)) return referee.refuse(ABI_VIOLATION);
      this.setLowest(address);
    }
    if (write && this.externalCalls.has(at) && (address + size) % abi.callAlignment !== 0) {
      referee.remarks.warn('misaligned-call', at);
    }
    this.reach(address);
    if (write) this.watchStore(address, size, at);
    else if (!this.isProbing && this.readsLostData(address, size)) referee.ruling = ABI_VIOLATION;
    return this.offsetOf(address);
  }

  /** Makes sure that there is junk down to the address. */
  reach(address: number): void {
    const depth = (this.origin - address + STRIDE - 1) & -STRIDE;
    if (depth <= this.depth) return;
    this.usualDepth = Math.min(depth, JUNK_PERIOD);
    for (let done = this.depth; done < depth; ) {
      const phase = done & (JUNK_PERIOD - 1);
      const size = Math.min(depth - done, JUNK_PERIOD - phase);
      done += size;
      this.heap.kernels.copy(this.originOffset - done, this.junk - phase - size, size);
    }
    this.setDepth(depth);
  }

  private watchStore(address: number, size: number, at: number): void {
    const exposed = this.heap.getNumber(gprOffset(RSP)) - this.abi.redZone - address;
    if (exposed > 0) {
      this.referee.remarks.warn('below-red-zone', at);
      this.isWatched = true;
      this.setFloor(this.ceiling);
    }
    if (this.isWatched) this.exposure.noteStore(this.offsetOf(address), size, exposed);
  }

  /** Whether a load gets data that was stored below the red zone, or has been left there since. */
  private readsLostData(address: number, size: number): boolean {
    const { bytes } = this.heap;
    const offset = this.offsetOf(address);
    if (this.isWatched && this.exposure.isReadBack(offset, size)) return true;
    if (!isAbandoned(this.heap.getNumber(gprOffset(RSP)) - address, size, this.abi.redZone)) return false;
    for (let at = offset; at < offset + size; at++) {
      if (bytes[at] !== bytes[this.junk - 1 - ((this.originOffset - at - 1) & (JUNK_PERIOD - 1))]) return true;
    }
    return false;
  }

  /** The junk gives the stack pointer each place within 64 bytes that the ABI allows. */
  private entryDepth(junk: number): number {
    return ARGUMENT_ROOM + 16 * (junk & 3) + (junk & 12 & -this.abi.callAlignment) + this.wordSize;
  }

  private setDepth(depth: number): void {
    this.depth = depth;
    if (!this.abi.probesStack && !this.isWatched) this.heap.setNumber(STATE.stackFloor, this.origin - depth);
  }

  /** The windows end here, so that each deeper access is seen. */
  private setLowest(address: number): void {
    this.lowest = address;
    if (!this.isWatched) this.setFloor(address);
  }

  /** The engine moves the windows only with the stack pointer. */
  private setFloor(address: number): void {
    const { heap, windows } = this;
    heap.setNumber(STATE.stackFloor, address);
    const low = Math.max(address, heap.getNumber(gprOffset(RSP)));
    heap.setNumber(windows + WINDOW.read + WINDOW.low, low);
    heap.setNumber(windows + WINDOW.write + WINDOW.low, low);
  }
}
