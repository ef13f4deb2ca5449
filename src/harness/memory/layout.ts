import type { Case, Content } from '../../contracts/case.ts';
import { BLOCK_ROLE } from '../../contracts/roles.ts';
import { Heap } from '../../engines/heap.ts';
import { STRIDE } from '../../engines/kernels.ts';
import { PAGE } from '../../x86/image.ts';
import { Region } from '../reference/region.ts';
import type { Callee } from '../subject.ts';
import { LOWEST_ADDRESS, MAX_BUFFER_SIZE, pageOffset } from './addresses.ts';
import { Painter } from './painter.ts';
import { PatternedMemory } from './patterned/memory.ts';
import { PatternedRegion } from './patterned/region.ts';
import { isPatterned } from './patterned/sizes.ts';

/** Room for the largest buffer at any offset in a page, and for a page of surroundings on either side. */
const ARENA = MAX_BUFFER_SIZE + 4 * PAGE;

/** Room for the stack, the painter, the junk, and the engine. */
const FIXTURES = 20 << 20;

/** The heap that a callee needs, and so many bytes more. */
export function heapFor({ roles, contract }: Callee, extraSize = 0): Heap {
  const arenas =
    roles.buffers.length + roles.buffers.filter((each) => each.writable).length + Number(contract.returns === 'block');
  return Heap.acquire(arenas * ARENA + FIXTURES + extraSize);
}

const marginFor = (reach: number): number => Math.max(STRIDE, (reach + STRIDE - 1) & -STRIDE);

/**
 * Puts a case's buffers in the heap. The bytes around one are painted only as far as the routine has been seen to
 * read, and further on demand, so every byte that it can see depends on the case alone.
 */
export class Layout {
  regions: Region[];
  /** The regions of every call that fits in the heap. They remember how far the routine has read. */
  readonly usualRegions: Region[];
  /** Only for a call with a buffer that is too large for the heap. */
  patterned: PatternedMemory | undefined = undefined;
  /** For a function that returns a block from `malloc`. Only its `expected` bytes and its `writableSize` count. */
  readonly block: Region | undefined;
  /** Whether two buffers lie in the same or neighbouring pages. All their pages are then painted whole. */
  crowded = false;
  private readonly heap: Heap;
  private readonly unit: number;
  private readonly painter: Painter;
  private readonly arenas: number;
  /** Outputs come first, so that where buffers overlap, the input's bytes win. */
  private readonly paintOrder: number[];
  private readonly byAddress: number[];
  private contents: Content[] = [];

  constructor({ roles, unit, contract }: Callee, heap: Heap) {
    this.painter = new Painter(heap, unit);
    this.regions = roles.buffers.map((role) => new Region(role, heap, this.painter, unit));
    this.usualRegions = this.regions;
    this.heap = heap;
    this.unit = unit;
    this.block = contract.returns === 'block' ? new Region(BLOCK_ROLE, heap, this.painter, unit) : undefined;
    if (this.block) this.block.address = LOWEST_ADDRESS;
    this.arenas = heap.allocate(roles.buffers.length * ARENA);
    this.byAddress = [...roles.buffers.keys()];
    const rank = (index: number): number => Number(roles.buffers[index].type !== 'output');
    this.paintOrder = this.byAddress.toSorted((a, b) => rank(a) - rank(b));
  }

  place(call: Case): void {
    if (this.patterned) this.leavePatterned();
    if (isPatterned(call)) {
      this.placePatterned(call);
      return;
    }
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
    if (this.crowded) {
      this.placeTogether();
      return;
    }
    for (let index = 0; index < regions.length; index++) this.paintAlone(index);
  }

  private placePatterned({ buffers }: Case): void {
    const { heap, painter, unit } = this;
    const regions = this.usualRegions.map(
      ({ role }, index) => new PatternedRegion(role, buffers[index], heap, painter, unit),
    );
    this.regions = regions;
    this.crowded = true;
    this.patterned = new PatternedMemory(
      heap,
      painter,
      this.paintOrder.map((index) => regions[index]),
      this.arenas,
    );
  }

  private leavePatterned(): void {
    this.patterned?.closeWindows();
    this.patterned = undefined;
    this.regions = this.usualRegions;
  }

  private paintAlone(index: number): void {
    const region = this.regions[index];
    region.offset = this.arenas + index * ARENA + PAGE + region.pageOffset;
    region.paintedBefore = marginFor(region.reachBefore);
    region.paintedAfter = marginFor(region.reachAfter);
    this.painter.whole(this.contents[index], region.offset, region.paintedBefore, region.paintedAfter);
  }

  /** Makes sure that so many bytes are painted on either side of a buffer that lies alone. */
  paintAround(index: number, before: number, after: number): void {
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
