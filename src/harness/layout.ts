import { type Heap, PAGE } from '../cpu/heap.ts';
import { MAX_BUFFER_SIZE, pageEnd, pageOffset, pageStart } from './addresses.ts';
import type { Case, Content } from './case.ts';
import { Painter } from './painter.ts';
import { Region } from './region.ts';
import type { Callee } from './subject.ts';

/** Room for the largest buffer at any offset in a page, and for a page of surroundings on either side. */
const ARENA = MAX_BUFFER_SIZE + 4 * PAGE;

const roundUp = (size: number): number => (size + 15) & -16;

/**
 * Puts a case's buffers in the heap. The bytes around one are painted only as far as the routine has been seen to
 * read, and further on demand, so every byte that it can see depends on the case alone.
 */
export class Layout {
  readonly regions: Region[];
  /** Whether two buffers lie in the same or neighbouring pages. All their pages are then painted whole. */
  crowded = false;
  private readonly painter: Painter;
  private readonly arenas: number;
  /** Outputs come first, so that where buffers overlap, the input's bytes win. */
  private readonly paintOrder: number[];
  private readonly byAddress: number[];
  private contents: Content[] = [];

  constructor({ roles, unit }: Callee, heap: Heap) {
    this.painter = new Painter(heap, unit);
    this.regions = roles.buffers.map((role) => new Region(role, heap, this.painter, unit));
    this.arenas = heap.allocate(roles.buffers.length * ARENA);
    this.byAddress = [...roles.buffers.keys()];
    const rank = (index: number): number => Number(roles.buffers[index].type !== 'output');
    this.paintOrder = this.byAddress.toSorted((a, b) => rank(a) - rank(b));
  }

  place({ buffers }: Case): void {
    const { regions, painter, paintOrder } = this;
    this.contents = buffers;
    this.crowded = false;
    for (let index = 0; index < regions.length; index++) {
      const region = regions[index];
      const { address, size } = buffers[index];
      region.address = address;
      region.size = address === 0 ? 0 : size;
      region.offset = this.arenas + index * ARENA + PAGE + pageOffset(address);
      for (let other = 0; other < index; other++) this.crowded ||= areNeighbours(region, regions[other]);
    }
    if (this.crowded) this.placeTogether();
    for (let turn = 0; turn < regions.length; turn++) {
      const index = paintOrder[turn];
      const region = regions[index];
      if (region.address === 0) continue;
      if (!this.crowded) {
        region.paintedBefore = region.paintedAfter = 0;
        this.paintAround(index, region.reachBefore, region.reachAfter);
      }
      painter.inside(buffers[index], region.offset);
    }
  }

  /** Makes sure that so many bytes are painted on either side of a buffer that lies alone. */
  paintAround(index: number, before: number, after: number): void {
    const region = this.regions[index];
    const { offset, size, paintedBefore, paintedAfter } = region;
    if (before > paintedBefore) {
      region.paintedBefore = roundUp(before);
      this.painter.outside(this.contents[index], offset, -region.paintedBefore, 0 - paintedBefore);
    }
    if (after > paintedAfter) {
      region.paintedAfter = roundUp(after);
      this.painter.outside(this.contents[index], offset, size + paintedAfter, size + region.paintedAfter);
    }
  }

  private sortByAddress(): void {
    const { byAddress, regions } = this;
    for (let index = 0; index < regions.length; index++) {
      let at = index;
      for (; at > 0 && regions[byAddress[at - 1]].address > regions[index].address; at--)
        byAddress[at] = byAddress[at - 1];
      byAddress[at] = index;
    }
  }

  /** Neighbours share heap pages. The gap between two belongs to the lower one. */
  private placeTogether(): void {
    const { painter, regions, contents } = this;
    this.sortByAddress();
    let delta = 0;
    let free = this.arenas + PAGE;
    let paintedTo = -1;
    for (const index of this.byAddress) {
      const region = regions[index];
      const { address, size } = region;
      if (address === 0) continue;
      const start = pageStart(address);
      if (start > paintedTo) delta = free - start;
      region.offset = (address + delta) | 0;
      if (start >= paintedTo) painter.outside(contents[index], region.offset, 0 - pageOffset(address), 0);
      const end = lastPageEnd(region);
      if (address + size >= this.highestEndBefore(index)) {
        painter.outside(contents[index], region.offset, size, (end - address) | 0);
      }
      paintedTo = Math.max(paintedTo, end);
      free = paintedTo + delta + PAGE;
    }
  }

  private highestEndBefore(last: number): number {
    let highest = 0;
    for (const index of this.byAddress) {
      if (index === last) break;
      highest = Math.max(highest, this.regions[index].address + this.regions[index].size);
    }
    return highest;
  }
}

const lastPageEnd = ({ address, size }: Region): number => pageEnd(address + (size || 1));

const areNeighbours = (a: Region, b: Region): boolean =>
  pageStart(a.address) <= lastPageEnd(b) &&
  pageStart(b.address) <= lastPageEnd(a) &&
  a.address !== 0 &&
  b.address !== 0;
