import type { Case, Content } from '../../contracts/case.ts';
import type { Heap } from '../../engines/heap.ts';
import { STRIDE } from '../../engines/kernels.ts';
import { STATE } from '../../engines/state.ts';
import { WINDOW, windowPair } from '../../engines/windows.ts';
import { PAGE } from '../../x86/image.ts';
import type { Referee } from '../reference/referee.ts';
import { Region } from '../reference/region.ts';
import type { Callee } from '../subject.ts';
import { MAX_BUFFER_SIZE, pageOffset } from './addresses.ts';
import type { Memory, WrongByte } from './memory.ts';
import { type Painter, paintOrderOf } from './painter.ts';

/** Room for the largest buffer at any offset in a page, and for a page of surroundings on either side. */
export const ARENA = MAX_BUFFER_SIZE + 4 * PAGE;

const marginFor = (reach: number): number => Math.max(STRIDE, (reach + STRIDE - 1) & -STRIDE);

/**
 * Buffers that lie whole in the heap. The bytes around one are painted only as far as the routine has been seen to
 * read, and further on demand, so every byte that it can see depends on the case alone.
 */
export class PlainMemory implements Memory {
  readonly regions: Region[];
  readonly isWhole = true;
  /** All the pages of neighbours are painted whole. */
  crowded = false;
  readonly refusal = undefined;
  private readonly heap: Heap;
  private readonly painter: Painter;
  private readonly arenas: number;
  private readonly paintOrder: number[];
  private readonly byAddress: number[];
  /** The pair of windows that each buffer has. */
  private readonly pairs: number[];
  private contents: Content[] = [];

  /** `arenas` is the heap offset of an ARENA for each buffer. */
  constructor({ roles, unit }: Callee, heap: Heap, painter: Painter, arenas: number) {
    this.regions = roles.buffers.map((role) => new Region(role, heap, painter, unit));
    this.heap = heap;
    this.painter = painter;
    this.arenas = arenas;
    this.paintOrder = paintOrderOf(roles);
    this.byAddress = [...roles.buffers.keys()];
    this.pairs = roles.buffers.map(() => STATE.windows);
  }

  place(call: Case): this {
    const { regions } = this;
    const { buffers } = call;
    this.contents = buffers;
    this.crowded = false;
    for (let index = 0; index < regions.length; index++) {
      const region = regions[index];
      const { address, size } = buffers[index];
      region.address = address;
      region.size = address === 0 ? 0 : size | 0;
      region.pageOffset = pageOffset(address);
      for (let other = 0; other < index; other++) this.crowded ||= areNeighbours(region, regions[other]);
    }
    if (this.crowded) this.placeTogether();
    else for (let index = 0; index < regions.length; index++) this.paintAlone(index);
    return this;
  }

  /** Under the `page` policy, the windows take in as much around the buffers as earlier calls have read. */
  openWindows(referee: Referee): void {
    const { pairs, regions } = this;
    for (let index = 0; index < pairs.length; index++) {
      const pair = windowPair(regions[index].address);
      if (pair === pairs[index]) continue;
      if (pairs[index] !== referee.stackPair) this.heap.closeWindows(pairs[index]);
      pairs[index] = pair;
    }
    for (let index = 0; index < pairs.length; index++) this.openAround(referee, index);
  }

  serve(referee: Referee, index: number, address: number, size: number, write: boolean): number {
    const region = this.regions[index];
    const start = (address - region.address) | 0;
    if (!write && !this.crowded) {
      region.reachBefore = Math.max(region.reachBefore, 0 - start);
      region.reachAfter = Math.max(region.reachAfter, start + size - region.extent);
      this.paintAround(index, region.reachBefore, region.reachAfter);
    }
    this.openAround(referee, index);
    return region.offset + start;
  }

  reveal(index: number): void {
    const { pageOffset, room, size } = this.regions[index];
    if (!this.crowded) this.paintAround(index, pageOffset, room - size);
  }

  firstWrongByte(): WrongByte | undefined {
    const { regions, heap } = this;
    for (let index = 0; index < regions.length; index++) {
      const { address, offset, expected, writableSize } = regions[index];
      const at = writableSize > 0 ? heap.kernels.mismatch(offset, expected, writableSize) : 0;
      if (at === writableSize) continue;
      const { bytes } = heap;
      return { address: address + at, value: bytes[offset + at], expected: bytes[expected + at], isUnwritten: false };
    }
    return undefined;
  }

  /** Opens the stretch about a buffer that any read may touch unjudged, and its writable bytes. */
  private openAround(referee: Referee, index: number): void {
    const pair = this.pairs[index];
    if (referee.seesAll || pair === referee.stackPair) return;
    const { regions, crowded } = this;
    const region = regions[index];
    const { address, offset, extent, role, writableStart, writableSize } = region;
    const byPage = referee.reads === 'page';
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

  private paintAlone(index: number): void {
    const region = this.regions[index];
    region.offset = this.arenas + index * ARENA + PAGE + region.pageOffset;
    region.paintedBefore = marginFor(region.reachBefore);
    region.paintedAfter = marginFor(region.reachAfter);
    this.painter.whole(this.contents[index], region.offset, region.paintedBefore, region.paintedAfter);
  }

  /** Makes sure that so many bytes are painted on either side of a buffer that lies alone. */
  private paintAround(index: number, before: number, after: number): void {
    const region = this.regions[index];
    const { offset, size, paintedBefore, paintedAfter } = region;
    if (before > paintedBefore) {
      region.paintedBefore = marginFor(before);
      this.painter.outside(this.contents[index], offset, -region.paintedBefore, 0 - paintedBefore);
    }
    if (after > paintedAfter) {
      region.paintedAfter = marginFor(after);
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
    const { painter, regions, contents, byAddress, paintOrder } = this;
    this.sortByAddress();
    // These are heap offsets: the end of the painted pages, and of the buffers in them.
    let pagesEnd = this.arenas;
    let buffersEnd = 0;
    let previous: Region | undefined;
    for (let turn = 0; turn < byAddress.length; turn++) {
      const region = regions[byAddress[turn]];
      const { address, size } = region;
      if (address === 0) continue;
      const inLine = previous ? previous.offset + (address - previous.address) : Number.POSITIVE_INFINITY;
      const offset = (inLine - region.pageOffset <= pagesEnd ? inLine : pagesEnd + PAGE + region.pageOffset) | 0;
      const content = contents[byAddress[turn]];
      if (offset - region.pageOffset >= pagesEnd) painter.outside(content, offset, 0 - region.pageOffset, 0);
      if (offset + size >= buffersEnd) painter.outside(content, offset, size, lastPageEnd(region));
      pagesEnd = Math.max(pagesEnd, offset + lastPageEnd(region));
      buffersEnd = Math.max(buffersEnd, offset + size);
      region.offset = offset;
      previous = region;
    }
    for (let turn = 0; turn < paintOrder.length; turn++) {
      const { address, offset } = regions[paintOrder[turn]];
      if (address !== 0) painter.inside(contents[paintOrder[turn]], offset);
    }
  }
}

/** From the buffer's start. */
const lastPageEnd = ({ pageOffset, size }: Region): number =>
  ((pageOffset + (size || 1) + PAGE - 1) & -PAGE) - pageOffset;

const areNeighbours = (a: Region, b: Region): boolean =>
  a.low - b.address <= lastPageEnd(b) && b.low - a.address <= lastPageEnd(a) && a.address !== 0 && b.address !== 0;
