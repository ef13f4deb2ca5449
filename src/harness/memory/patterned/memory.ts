import type { Case } from '../../../contracts/case.ts';
import type { Heap } from '../../../engines/heap.ts';
import { gprOffset, STATE } from '../../../engines/state.ts';
import { WINDOW, windowPair } from '../../../engines/windows.ts';
import { RSP } from '../../../x86/registers.ts';
import { UNSURE } from '../../kinds.ts';
import type { Invalidity } from '../../reference/expectation.ts';
import type { Referee } from '../../reference/referee.ts';
import type { Region } from '../../reference/region.ts';
import type { Callee } from '../../subject.ts';
import { STACK_SIZE } from '../addresses.ts';
import type { Memory, WrongByte } from '../memory.ts';
import { type Painter, paintOrderOf } from '../painter.ts';
import { CHUNK, ChunkPainter } from './chunk-painter.ts';
import { Chunks } from './chunks.ts';
import { PatternedRegion } from './region.ts';

/** An endless loop over gigabytes would take minutes to use up its budget. This ends it sooner. */
const MOST_PASSES = 8;
const PAIR_SIZE = 1 << WINDOW.pairSizeLog;
/** More bytes than an instruction loads or stores at once. */
const LONGEST_ACCESS = 4096;

/** The memory of one huge call. Its bytes are worked out, a chunk at a time, as the routine reaches them. */
export class PatternedMemory implements Memory {
  readonly regions: PatternedRegion[];
  readonly isWhole = false;
  readonly crowded = true;
  readonly refusal: Invalidity | undefined = undefined;
  private readonly heap: Heap;
  private readonly chunks: Chunks;
  private readonly mostLoads: number;
  /** An access that spans two chunks is served from a copy. A store's bytes go back before anything else happens. */
  private readonly copy: number;
  private pending: { address: number; size: number } | undefined = undefined;
  private readonly opened = new Set<number>();
  /** The stack's windows, while a buffer that passes through their part of the address space has their place. */
  private displaced: Uint8Array | undefined = undefined;

  /** `area` is the heap offset of room that nothing else uses during the call. */
  constructor({ roles, unit, contract }: Callee, heap: Heap, painter: Painter, area: number, { buffers }: Case) {
    this.regions = roles.buffers.map((role, index) => new PatternedRegion(role, buffers[index], heap, painter, unit));
    const present = paintOrderOf(roles)
      .map((index) => this.regions[index])
      .filter(({ address }) => address !== 0);
    const inputs = present.filter(({ role }) => role.type !== 'output');
    this.heap = heap;
    this.chunks = new Chunks(heap, new ChunkPainter(painter, present), present, area + LONGEST_ACCESS);
    this.copy = area;
    this.mostLoads = MOST_PASSES * present.reduce((sum, { size }) => sum + size / CHUNK + 2, 0);
    // The inputs must lie apart, since the reference reads each as if it were alone.
    const inputsOverlap = inputs.some((a) =>
      inputs.some((b) => a !== b && a.address < b.address + b.size && b.address < a.address + a.size),
    );
    if (contract.returns === 'block') this.refusal = { why: 'long', name: contract.name };
    else if (inputsOverlap) this.refusal = { why: 'overlap', name: 'an input this large' };
  }

  /** No chunk is in the heap before the routine reaches it, so there is nothing to open or to reveal. */
  openWindows(): void {}

  reveal(): void {}

  serve(referee: Referee, index: number, address: number, size: number, write: boolean): number {
    const { chunks } = this;
    this.putBack();
    const chunk = address - (address % CHUNK);
    const isSplit = address + size > chunk + CHUNK;
    referee.obstacle = this.obstacleAt(chunk) ?? (isSplit ? this.obstacleAt(chunk + CHUNK) : undefined);
    if (referee.obstacle !== undefined) return referee.refuse(UNSURE);
    if (isSplit) return this.serveSplit(address, size, write);
    // The chunk that leaves may have a window on it.
    if (!chunks.has(chunk)) this.closeWindows();
    const offset = chunks.offsetOf(chunk, write) + (address - chunk);
    // Where buffers overlap, the nearest one may not be the one that is written.
    const isWritten = (each: Region): boolean => address >= each.address && address < each.address + each.writableSize;
    const region = (write && this.regions.find(isWritten)) || this.regions[index];
    const [start, end] = allowedIn(region, write, referee.reads === 'page');
    const pair = this.pairFor(address);
    if (pair === undefined) return offset;
    const [low, high] = [Math.max(start, chunk), Math.min(end, chunk + CHUNK)];
    this.heap.kernels.open(pair + (write ? WINDOW.write : WINDOW.read), address, offset, low - address, high - address);
    return offset;
  }

  firstWrongByte(): WrongByte | undefined {
    this.putBack();
    return this.chunks.firstWrongByte();
  }

  private closeWindows(): void {
    const { heap, opened, displaced } = this;
    for (const pair of opened) heap.closeWindows(pair);
    opened.clear();
    if (displaced) heap.bytes.set(displaced, heap.words[STATE.stackWindows >> 2]);
    this.displaced = undefined;
  }

  private obstacleAt(chunk: number): string | undefined {
    if (this.chunks.loads > this.mostLoads)
      return `it has gone over its buffers ${MOST_PASSES} times, and has not returned`;
    if (!this.chunks.isLost(chunk)) return undefined;
    return 'it comes back to bytes that it left unfinished, and with buffers this large not all of those are kept';
  }

  private pairFor(address: number): number | undefined {
    const { heap } = this;
    const pair = windowPair(address);
    if (pair === heap.words[STATE.stackWindows >> 2]) {
      // The engine moves the low end of these windows to the stack pointer. That closes one that lies below the stack.
      if (address + CHUNK > heap.getNumber(gprOffset(RSP)) - STACK_SIZE) return undefined;
      if (!this.displaced) {
        this.displaced = heap.bytes.slice(pair, pair + PAIR_SIZE);
        heap.closeWindows(pair);
      }
    }
    this.opened.add(pair);
    return pair;
  }

  private serveSplit(address: number, size: number, write: boolean): number {
    // With no window open, the next access comes here, and finds a store's bytes put back.
    this.closeWindows();
    this.eachPart(address, size, false, (inChunk, inCopy, count) => this.heap.kernels.copy(inCopy, inChunk, count));
    if (write) this.pending = { address, size };
    return this.copy;
  }

  private putBack(): void {
    if (!this.pending) return;
    const { address, size } = this.pending;
    this.pending = undefined;
    this.eachPart(address, size, true, (inChunk, inCopy, count) => this.heap.kernels.copy(inChunk, inCopy, count));
  }

  private eachPart(
    address: number,
    size: number,
    write: boolean,
    use: (inChunk: number, inCopy: number, count: number) => void,
  ): void {
    const into = address % CHUNK;
    const first = CHUNK - into;
    use(this.chunks.offsetOf(address - into, write) + into, this.copy, first);
    use(this.chunks.offsetOf(address + first, write), this.copy + first, size - first);
  }
}

/** The addresses about a region that an access may touch unjudged. */
function allowedIn(region: Region, write: boolean, byPage: boolean): [start: number, end: number] {
  const { address, writableStart, writableSize, extent, low, high } = region;
  if (write) return [address + writableStart, address + writableSize];
  return byPage ? [low, high] : [address, address + extent];
}
