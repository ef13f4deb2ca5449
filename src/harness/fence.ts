import type { Heap } from '../engines/heap.ts';
import { type Bus, type Mapping, REFUSED } from '../engines/machine.ts';
import { gprOffset, STATE } from '../engines/state.ts';
import { WINDOW, windowPair } from '../engines/windows.ts';
import { IMAGE_BASE } from '../objects/program.ts';
import { PAGE } from '../x86/image.ts';
import { RSP } from '../x86/registers.ts';
import { ABI_VIOLATION, type Outcome, OVER_READ, READ_FAULT, STRAY_WRITE, UNSURE } from './kinds.ts';
import type { Layout } from './layout.ts';
import type { Region } from './region.ts';
import type { RemarkLog } from './remarks.ts';
import type { Stack } from './stack.ts';
import { Statics, THREAD_HEADER } from './statics.ts';
import type { ReadPolicy, Subject } from './subject.ts';

export interface Access {
  address: number;
  size: number;
  write: boolean;
  /** The address of the instruction. */
  at: number;
  /** Zero, or the bit of what is wrong with it. */
  outcome: Outcome;
}

/**
 * Judges every load and store. So that most need no call, it opens windows on what is sure to pass: the buffers,
 * and under the `page` policy as much around them as earlier calls have read.
 */
export class Fence implements Bus {
  outcome: Outcome = 0;
  /** Why the call is unsure, and why a failure would prove nothing. */
  obstacle = '';
  doubt: string | undefined = undefined;
  /** An instruction that stored below the red zone, or 0. */
  belowRedZone = 0;
  /** Set before a call, this is told of every access. */
  listener: ((access: Access) => void) | undefined = undefined;
  readonly statics: Statics;
  private readonly heap: Heap;
  private readonly layout: Layout;
  private readonly stack: Stack;
  private readonly remarks: RemarkLog;
  private readonly reads: ReadPolicy;
  private readonly redZone: number;
  /** The pair of windows that each buffer has. */
  private readonly pairs: number[];
  private readonly stackPair: number;
  private isStackOpen = false;
  private verdict: Outcome = 0;

  constructor({ routine, reads, abi }: Subject, heap: Heap, layout: Layout, stack: Stack, remarks: RemarkLog) {
    this.remarks = remarks;
    this.heap = heap;
    this.layout = layout;
    this.stack = stack;
    this.reads = reads;
    this.redZone = abi.redZone;
    this.statics = new Statics(routine.program, heap);
    this.pairs = layout.regions.map(() => STATE.windows);
    this.stackPair = heap.words[STATE.stackWindows >> 2];
  }

  /** Gets ready for the call that has been laid out. */
  reset(): void {
    const { heap, pairs } = this;
    this.outcome = this.belowRedZone = 0;
    this.doubt = undefined;
    const { regions } = this.layout;
    if (this.listener) {
      heap.bytes.fill(0, STATE.windows, STATE.end);
      this.isStackOpen = false;
      return;
    }
    for (let index = 0; index < pairs.length; index++) {
      const pair = windowPair(regions[index].address);
      if (pair === pairs[index]) continue;
      if (pairs[index] !== this.stackPair) heap.closeWindows(pairs[index]);
      pairs[index] = pair;
    }
    for (let index = 0; index < pairs.length; index++) this.openWindows(index);
    if (this.isStackOpen) this.stack.adjustWindows();
    else this.stack.openWindows();
    this.isStackOpen = true;
  }

  mappings(): Mapping[] {
    const mappings: Mapping[] = [];
    for (const { low, high, address, offset } of this.layout.regions.toSorted((a, b) => a.low - b.low)) {
      const last = mappings.at(-1);
      if (last && low <= last.address + last.size) last.size = Math.max(last.size, high - last.address);
      else if (low < high) mappings.push({ address: low, size: high - low, offset: offset - (address - low) });
    }
    return [this.statics.image, this.statics.thread, this.stack.mapping, ...mappings];
  }

  access(address: number, size: number, write: boolean, at: number): number {
    this.verdict = 0;
    const offset = this.judge(address, size, write, at);
    this.outcome |= this.verdict;
    this.listener?.({ address, size, write, at, outcome: this.verdict });
    return offset;
  }

  private refuse(verdict: Outcome): number {
    this.verdict = verdict;
    return REFUSED;
  }

  private judge(address: number, size: number, write: boolean, at: number): number {
    const index = this.nearestMapped(address, size);
    if (index >= 0) return write ? this.writeBuffer(index, address, size) : this.readBuffer(index, address, size);
    if (this.stack.holds(address, size)) return this.useStack(address, size, write, at);
    const { statics } = this;
    const obstacle = statics.obstacle(address, size);
    if (obstacle !== undefined) {
      this.obstacle = obstacle;
      return this.refuse(UNSURE);
    }
    if (write) return this.refuse(STRAY_WRITE);
    if (statics.inThreadHeader(address, size)) return this.readThreadHeader(address);
    return statics.inImage(address, size) ? this.readImage(address, size) : this.refuse(READ_FAULT);
  }

  /** The buffer nearest to an access whose pages all exist, or -1. */
  private nearestMapped(address: number, size: number): number {
    const { regions } = this.layout;
    const last = address + size - 1;
    let nearest = -1;
    let least = Number.POSITIVE_INFINITY;
    let lastIsMapped = false;
    for (let index = 0; index < regions.length; index++) {
      const region = regions[index];
      lastIsMapped ||= last >= region.low && last < region.high;
      const distance = Math.max(region.address - address, last - region.address - region.extent);
      if (address >= region.low && address < region.high && distance < least) {
        nearest = index;
        least = distance;
      }
    }
    return lastIsMapped ? nearest : -1;
  }

  /** How many of the bytes lie in buffers, counting from the first until one does not. */
  private covered(address: number, size: number, write: boolean): number {
    const { regions } = this.layout;
    let end = address;
    for (let round = this.layout.crowded ? regions.length : 1; round > 0; round--) {
      for (const region of regions) {
        const limit = region.address + (write ? region.writableSize : region.extent);
        const first = region.address + (write ? region.writableStart : 0);
        if (first <= end && end < limit) end = limit;
      }
    }
    return Math.min(size, end - address);
  }

  private readBuffer(index: number, address: number, size: number): number {
    const { layout, reads } = this;
    const region = layout.regions[index];
    const start = (address - region.address) | 0;
    if (reads !== 'page' && this.covered(address, size, false) < size) {
      const isPartial = reads === 'aligned' && isNatural(address, size) && layout.regions.some(meets(address, size));
      if (!isPartial) this.verdict = OVER_READ;
    }
    if (!layout.crowded) {
      region.reachBefore = Math.max(region.reachBefore, 0 - start);
      region.reachAfter = Math.max(region.reachAfter, start + size - region.extent);
      layout.paintAround(index, region.reachBefore, region.reachAfter);
    }
    this.openWindows(index);
    return region.offset + start;
  }

  private writeBuffer(index: number, address: number, size: number): number {
    if (this.covered(address, size, true) < size) return this.refuse(STRAY_WRITE);
    const region = this.layout.regions[index];
    this.openWindows(index);
    return region.offset + ((address - region.address) | 0);
  }

  private useStack(address: number, size: number, write: boolean, at: number): number {
    const { stack } = this;
    if (address + size > stack.ceiling) {
      if (write) return this.refuse(ABI_VIOLATION);
      const isPartial = this.reads === 'aligned' && isNatural(address, size) && address < stack.ceiling;
      if (this.reads !== 'page' && !isPartial) this.verdict = OVER_READ;
    }
    if (write && address < this.heap.getNumber(gprOffset(RSP)) - this.redZone) {
      this.belowRedZone ||= at;
      this.remarks.warn('below-red-zone', at);
    }
    stack.reach(address);
    return stack.offsetOf(address);
  }

  private readThreadHeader(address: number): number {
    const { address: start, offset } = this.statics.thread;
    if (!this.listener) this.heap.kernels.open(windowPair(start) + WINDOW.read, start, offset, 0, THREAD_HEADER);
    return offset + address - start;
  }

  private readImage(address: number, size: number): number {
    const { statics } = this;
    const delta = statics.image.offset - IMAGE_BASE;
    const assumption = statics.assumptionAt(address, size);
    if (assumption) {
      if (!assumption.sound) this.doubt = assumption.note;
      this.remarks.note(assumption.note);
    } else if (!this.listener) {
      const { start, end } = statics.plainAround(address);
      this.heap.kernels.open(windowPair(IMAGE_BASE) + WINDOW.read, start, start + delta, 0, end - start);
    }
    return address + delta;
  }

  /** Opens the stretch about a buffer that any read may touch unjudged, and its writable bytes. */
  private openWindows(index: number): void {
    const pair = this.pairs[index];
    if (this.listener || pair === this.stackPair) return;
    const { regions, crowded } = this.layout;
    const region = regions[index];
    const { address, offset, extent, role, writableStart, writableSize } = region;
    const byPage = this.reads === 'page';
    // The pages of neighbours are painted whole.
    let start = byPage ? 0 - Math.min(region.pageOffset, crowded ? PAGE : region.reachBefore) : 0;
    let end = byPage ? Math.min(region.room, extent + (crowded ? PAGE : region.reachAfter)) : extent;
    for (let at = 0; crowded && at < regions.length; at++) {
      const other = regions[at];
      const distance = other.offset - offset;
      const otherStart = byPage ? distance - other.pageOffset : distance;
      const otherEnd = distance + (byPage ? other.room : other.extent);
      if (otherStart > end || otherEnd < start || other.address - address !== distance) continue;
      start = Math.min(start, otherStart);
      end = Math.max(end, otherEnd);
    }
    const { kernels } = this.heap;
    kernels.open(pair + WINDOW.read, address, offset, start, end);
    if (role.writable)
      kernels.open(pair + WINDOW.write, address, offset, writableStart, Math.max(writableStart, writableSize));
  }
}

/** A masked access can have any size, but only a power of two has a natural alignment. */
const isNatural = (address: number, size: number): boolean => ((size | address) & (size - 1)) === 0;

const meets =
  (address: number, size: number) =>
  (region: Region): boolean =>
    region.extent > 0 && address < region.address + region.extent && region.address < address + size;
