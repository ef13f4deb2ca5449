import type { Heap } from '../../engines/heap.ts';
import type { Bus, Mapping } from '../../engines/machine.ts';
import { STATE } from '../../engines/state.ts';
import { WINDOW, windowPair } from '../../engines/windows.ts';
import { PAGE } from '../../x86/image.ts';
import { isFirstCall } from '../caller/junk.ts';
import { type Outcome, OVER_READ, STRAY_WRITE } from '../kinds.ts';
import type { Mapped, Referee } from '../reference/referee.ts';
import type { Region } from '../reference/region.ts';
import type { Allocator } from '../stand-ins/allocator.ts';
import type { Layout } from './layout.ts';
import type { Stack } from './stack.ts';
import type { Statics } from './statics.ts';

export interface Access {
  address: number;
  size: number;
  write: boolean;
  /** The address of the instruction. */
  at: number;
  /** Zero, or the bit of what is wrong with it. */
  outcome: Outcome;
  /** The name of the stand-in that made it for that instruction, if one did. */
  standIn?: string;
}

/**
 * Judges every load and store. So that most need no call, it opens windows on what is sure to pass: the buffers,
 * and under the `page` policy as much around them as earlier calls have read.
 */
export class Fence implements Bus {
  outcome: Outcome = 0;
  /** Set before a call, this is told of every access. */
  listener: ((access: Access) => void) | undefined = undefined;
  /** Set while a stand-in is at work. */
  standIn: string | undefined = undefined;
  readonly referee: Referee;
  readonly statics: Statics;
  /** Only for a program that can call a stand-in. */
  readonly allocator: Allocator | undefined;
  private readonly heap: Heap;
  private readonly layout: Layout;
  private readonly stack: Stack;
  /** The pair of windows that each buffer has. */
  private readonly pairs: number[];
  private readonly stackPair: number;
  private isStackOpen = false;

  constructor(referee: Referee, layout: Layout, stack: Stack, statics: Statics, allocator: Allocator | undefined) {
    this.referee = referee;
    this.heap = referee.heap;
    this.layout = layout;
    this.stack = stack;
    this.statics = statics;
    this.allocator = allocator;
    this.pairs = layout.regions.map(() => STATE.windows);
    this.stackPair = this.heap.words[STATE.stackWindows >> 2];
  }

  /** Gets ready for the call that has been laid out. */
  reset(junk: number): void {
    const { heap, pairs, referee } = this;
    this.outcome = 0;
    referee.obstacle = referee.doubt = undefined;
    // Patterned memory is too large for every access to be seen. Those that are wrong still come here.
    const { regions, patterned } = this.layout;
    referee.seesAll = this.listener !== undefined && !patterned;
    this.statics.reset(isFirstCall(junk));
    this.allocator?.reset(junk);
    if (this.listener || patterned) {
      heap.bytes.fill(0, STATE.windows, STATE.end);
      this.isStackOpen = false;
      if (patterned) this.stack.openWindows();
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
    const { statics, stack, allocator } = this;
    return [statics.image, statics.thread, stack.mapping, ...(allocator ? [allocator.mapping] : []), ...mappings];
  }

  access(address: number, size: number, write: boolean, at: number): number {
    const { referee, standIn } = this;
    referee.ruling = 0;
    const offset = this.judge(address, size, write, at);
    this.outcome |= referee.ruling;
    this.listener?.({ address, size, write, at, outcome: referee.ruling, ...(standIn && { standIn }) });
    return offset;
  }

  /** For a stand-in, which must look at the bytes to learn how many it reads. This is no access. */
  mappedFrom(address: number): Mapped | undefined {
    const { layout, stack, allocator } = this;
    const index = this.nearestMapped(address, 1);
    if (index >= 0) {
      const region = layout.regions[index];
      if (!layout.crowded) layout.paintAround(index, region.pageOffset, region.room - region.size);
      let end = region.high;
      for (const _ of layout.regions)
        for (const { low, high } of layout.regions) if (low <= end && end < high) end = high;
      return { offset: region.offset + (address - region.address), size: end - address };
    }
    if (stack.holds(address, 1)) return stack.mappedFrom(address);
    return allocator?.holds(address) ? allocator.mappedFrom(address) : this.statics.mappedFrom(address);
  }

  private judge(address: number, size: number, write: boolean, at: number): number {
    const index = this.nearestMapped(address, size);
    if (index >= 0) return write ? this.writeBuffer(index, address, size) : this.readBuffer(index, address, size);
    if (this.stack.holds(address, size)) return this.stack.access(address, size, write, at);
    if (this.allocator?.holds(address)) return this.allocator.access(address, size, write);
    return this.statics.access(address, size, write, at);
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
    const { layout, referee } = this;
    const region = layout.regions[index];
    const start = (address - region.address) | 0;
    if (referee.reads !== 'page' && this.covered(address, size, false) < size) {
      if (!referee.forgives(address, size, layout.regions.some(meets(address, size)))) referee.ruling = OVER_READ;
    }
    if (layout.patterned) return layout.patterned.serve(referee, region, address, size, false);
    if (!layout.crowded) {
      region.reachBefore = Math.max(region.reachBefore, 0 - start);
      region.reachAfter = Math.max(region.reachAfter, start + size - region.extent);
      layout.paintAround(index, region.reachBefore, region.reachAfter);
    }
    this.openWindows(index);
    return region.offset + start;
  }

  private writeBuffer(index: number, address: number, size: number): number {
    if (this.covered(address, size, true) < size) return this.referee.refuse(STRAY_WRITE);
    const region = this.layout.regions[index];
    if (this.layout.patterned) return this.layout.patterned.serve(this.referee, region, address, size, true);
    this.openWindows(index);
    return region.offset + ((address - region.address) | 0);
  }

  /** Opens the stretch about a buffer that any read may touch unjudged, and its writable bytes. */
  private openWindows(index: number): void {
    const pair = this.pairs[index];
    if (this.listener || pair === this.stackPair) return;
    const { regions, crowded } = this.layout;
    const region = regions[index];
    const { address, offset, extent, role, writableStart, writableSize } = region;
    const byPage = this.referee.reads === 'page';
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

const meets =
  (address: number, size: number) =>
  (region: Region): boolean =>
    region.extent > 0 && address < region.address + region.extent && region.address < address + size;
