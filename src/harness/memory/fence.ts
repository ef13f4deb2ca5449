import type { Heap } from '../../engines/heap.ts';
import type { Bus, Mapping } from '../../engines/machine.ts';
import { STATE } from '../../engines/state.ts';
import { isFirstCall } from '../caller/junk.ts';
import { type Outcome, OVER_READ, STRAY_WRITE } from '../kinds.ts';
import type { Mapped, Referee } from '../reference/referee.ts';
import type { Region } from '../reference/region.ts';
import type { Allocator } from '../stand-ins/allocator.ts';
import type { Layout } from './layout.ts';
import type { Memory } from './memory.ts';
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

/** Judges every load and store. So that most need no call, each kind of memory opens windows on what is sure to pass. */
export class Fence implements Bus {
  outcome: Outcome = 0;
  /** Set before a call, this is told of every access. */
  listener: ((access: Access) => void) | undefined = undefined;
  /** This is told of each store to a buffer. Unlike a listener, it leaves the windows for loads open. */
  onStore: ((address: number, size: number) => void) | undefined = undefined;
  /** Set while a stand-in is at work. */
  standIn: string | undefined = undefined;
  readonly referee: Referee;
  readonly statics: Statics;
  /** Only for a program that can call a stand-in. */
  readonly allocator: Allocator | undefined;
  private readonly heap: Heap;
  private readonly layout: Layout;
  private readonly stack: Stack;
  /** The memory that the open windows belong to. */
  private windowed: Memory | undefined = undefined;

  constructor(referee: Referee, layout: Layout, stack: Stack, statics: Statics, allocator: Allocator | undefined) {
    this.referee = referee;
    this.heap = referee.heap;
    this.layout = layout;
    this.stack = stack;
    this.statics = statics;
    this.allocator = allocator;
  }

  /** Gets ready for the call that has been laid out. */
  reset(junk: number): void {
    const { heap, referee } = this;
    const { memory } = this.layout;
    this.outcome = 0;
    referee.obstacle = referee.doubt = undefined;
    // A huge call has too many accesses for all to be seen. Those that are wrong still come here.
    referee.seesAll = this.listener !== undefined && memory.isWhole;
    this.statics.reset(isFirstCall(junk));
    this.allocator?.reset(junk);
    const isFresh = referee.seesAll || memory !== this.windowed;
    if (isFresh) heap.bytes.fill(0, STATE.windows, STATE.end);
    this.windowed = referee.seesAll ? undefined : memory;
    if (referee.seesAll) return;
    memory.openWindows(referee);
    if (isFresh) this.stack.openWindows();
    else this.stack.adjustWindows();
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
      layout.memory.reveal(index);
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
    for (let round = this.layout.memory.crowded ? regions.length : 1; round > 0; round--) {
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
    if (referee.reads !== 'page' && this.covered(address, size, false) < size) {
      if (!referee.forgives(address, size, layout.regions.some(meets(address, size)))) referee.ruling = OVER_READ;
    }
    return layout.memory.serve(referee, index, address, size, false);
  }

  private writeBuffer(index: number, address: number, size: number): number {
    if (this.covered(address, size, true) < size) return this.referee.refuse(STRAY_WRITE);
    this.onStore?.(address, size);
    return this.layout.memory.serve(this.referee, index, address, size, true);
  }
}

const meets =
  (address: number, size: number) =>
  (region: Region): boolean =>
    region.extent > 0 && address < region.address + region.extent && region.address < address + size;
