import { PAGE } from '../../cpu/heap.ts';
import { MAX_FUEL, type Sealed } from '../../cpu/machine.ts';
import { gprOffset, RAX, STATE } from '../../cpu/state.ts';
import type { Compiled } from '../../wasm/module.ts';
import type { Case } from '../case.ts';
import type { Harness } from '../harness.ts';
import { JUNK } from '../junk.ts';
import { compileCalls, type Workspace } from './call-code.ts';
import { bufferIn, ENTRY, JOB, JOB_BUFFER, ORDER, ROW } from './job.ts';

/** Other junk, and for each buffer another place: a distance from a page boundary to its start or to its end. */
export interface Move {
  junk: number;
  places: { distance: number; isOfEnd: boolean }[];
}

/** A run of the pool's moves, and whether the buffers' homes are in reverse order. */
export interface Itinerary {
  first: number;
  count: number;
  isReversed: boolean;
}

/** The most bytes that a buffer may have, and instructions that a call may take, to be moved. */
export const MOVABLE = { size: PAGE / 4, cost: 128 };

/** What matters of the final state, besides all that the caller relies on. */
const JUDGED = [gprOffset(RAX), STATE.upperDirty, STATE.stoppedAt];

/**
 * A short cut through the harness, for calls that plainly pass. It vouches for nothing else: the harness must judge
 * any other call. A call's moves reuse its bytes and the reference's answer, and so cost little more than the routine.
 */
export class Express {
  private readonly harness: Harness;
  private readonly job: number;
  private readonly entries: number;
  private readonly rows: number;
  private readonly rowSize: number;
  private readonly workspace: Workspace;
  private readonly landings: Set<number>;
  private run: Compiled;
  private misses = 0;
  /** Sealing is dear, so it happens ever more seldom. */
  private missesPerSealing = 2048;
  /** A reference may give a number that no register could hold. */
  private readonly lowestResult: number;

  /** Undefined if the engine cannot seal a routine. */
  static through(harness: Harness, landings: readonly number[], pool: readonly Move[]): Express | undefined {
    return harness.machine.seal && new Express(harness, landings, pool);
  }

  private constructor(harness: Harness, landings: readonly number[], pool: readonly Move[]) {
    const { heap, layout, convention, stack, subject } = harness;
    const { returns } = subject.contract;
    this.harness = harness;
    this.lowestResult = returns === 'size' || returns === 'pointer' ? 0 : Number.MIN_SAFE_INTEGER;
    this.job = heap.allocate(PAGE);
    heap.words[(this.job + JOB.dirtyReturn) >> 2] = -1;
    this.entries = heap.allocate(JUNK.count * ENTRY.size);
    for (let junk = 0; junk < JUNK.count; junk++) {
      const entry = stack.entryFor(junk);
      const words = [convention.stateFor(junk), stack.offsetOf(entry), entry + stack.owned];
      heap.words.set(words, (this.entries + junk * ENTRY.size) >> 2);
    }
    this.rowSize = ROW.buffers + layout.regions.length * ROW.bufferSize;
    this.rows = heap.allocate(pool.length * this.rowSize);
    let at = this.rows >> 2;
    for (const { junk, places } of pool) {
      heap.words[at++] = this.entries + junk * ENTRY.size;
      for (const { distance, isOfEnd } of places) {
        heap.words[at++] = distance;
        heap.words[at++] = isOfEnd ? -1 : 0;
      }
    }
    const spares = layout.regions.map(() => heap.allocate(2 * MOVABLE.size));
    this.workspace = { job: this.job, spares, cheap: MOVABLE.cost };
    this.landings = new Set(landings);
    this.run = this.compile();
  }

  /** The instructions that the last call took, if it passed. */
  get cost(): number {
    return this.harness.heap.words[(this.job + JOB.cost) >> 2];
  }

  /** Those of it and of its moves that passed. */
  get totalCost(): number {
    return this.harness.heap.words[(this.job + JOB.totalCost) >> 2];
  }

  /** The lowest address at which a call that passed returned without a vzeroupper; if none did, one beyond all code. */
  get dirtyReturn(): number {
    return this.harness.heap.words[(this.job + JOB.dirtyReturn) >> 2] >>> 0;
  }

  /** Follows each call that the harness made. Seals the routine again if jumps have led to unforeseen places. */
  noteMiss(): void {
    if (++this.misses < this.missesPerSealing) return;
    const { landings } = this;
    const known = landings.size;
    for (const address of this.harness.machine.resumptions?.() ?? []) landings.add(address);
    this.misses = 0;
    if (landings.size === known) return;
    this.run = this.compile();
    this.missesPerSealing *= 2;
  }

  /** Makes a call whose expectation has just been formed, and its moves if it is cheap. Says how many in a row passed. */
  call(call: Case, { first, count, isReversed }: Itinerary): number {
    const { harness, job } = this;
    const { heap, layout, fence } = harness;
    const { words, doubles } = heap;
    const { regions } = layout;
    const { scalars } = call;
    const { result } = harness.expectation;
    if (!(result >= this.lowestResult && result <= Number.MAX_SAFE_INTEGER)) return 0;
    if (!fence.isAside) this.takeOver();
    for (let index = 0; index < regions.length; index++) {
      const region = regions[index];
      const at = bufferIn(job, index);
      doubles[(at + JOB_BUFFER.address) >> 3] = region.address;
      words[(at + JOB_BUFFER.offset) >> 2] = region.offset;
      words[(at + JOB_BUFFER.extent) >> 2] = region.extent;
      words[(at + JOB_BUFFER.writable) >> 2] = region.writableSize;
    }
    if (layout.crowded) this.boundReads();
    for (let index = 0; index < scalars.length; index++) words[((job + JOB.scalars) >> 2) + index] = scalars[index];
    doubles[(job + JOB.result) >> 3] = result;
    const fuel = Math.min(harness.budget(), MAX_FUEL) | 0;
    const order = layout.crowded ? ORDER.crowded : isReversed ? ORDER.reversed : ORDER.usual;
    return this.run(fuel, this.entries + call.junk * ENTRY.size, this.rows + first * this.rowSize, count, order);
  }

  private compile(): Compiled {
    const { machine, convention, subject } = this.harness;
    const isWanted = (offset: number): boolean => JUDGED.includes(offset) || convention.maskAt(offset) !== 0n;
    const routine = machine.seal?.({ entry: subject.routine.entry, landings: [...this.landings], isWanted });
    return compileCalls(this.harness, routine as Sealed, this.workspace);
  }

  /** Notes what the harness has learned since the last call by this way. */
  private takeOver(): void {
    const { heap, layout, fence, stack, subject } = this.harness;
    for (const [index, { reachBefore, reachAfter }] of layout.regions.entries()) {
      const reach = subject.reads === 'page' ? [reachBefore, reachAfter] : [0, 0];
      heap.words.set(reach, (bufferIn(this.job, index) + JOB_BUFFER.reach) >> 2);
    }
    heap.words[(this.job + JOB.stackDepth) >> 2] = stack.usualDepth;
    fence.standAside();
  }

  private boundReads(): void {
    const { heap, layout, fence } = this.harness;
    for (let index = 0; index < layout.regions.length; index++) {
      const at = bufferIn(this.job, index);
      fence.boundReads(index);
      heap.words[(at + JOB_BUFFER.start) >> 2] = fence.readStart;
      heap.words[(at + JOB_BUFFER.end) >> 2] = fence.readEnd;
    }
  }
}
