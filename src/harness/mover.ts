import { PAGE } from '../cpu/heap.ts';
import { STATE } from '../cpu/state.ts';
import { windowPair } from '../cpu/windows.ts';
import type { Compiled } from '../wasm/module.ts';
import type { Case } from './case.ts';
import type { Harness } from './harness.ts';
import { compileMoves, JOB, JOB_BUFFER, ROW } from './mover-code.ts';

/** Other junk, and for each buffer another place: a distance from a page boundary to its start or to its end. */
export interface Move {
  junk: number;
  places: { distance: number; isOfEnd: boolean }[];
}

/** The most bytes that a buffer may have, to be moved. */
export const MOVABLE_SIZE = PAGE / 4;
/** The pages that a moved buffer can lie in, and room for a page of surroundings on either side. */
const ARENA = 5 * PAGE;

/**
 * Makes a call that has passed again at other addresses. The data and the reference's answer are reused, so a move
 * costs a fraction of a call. It vouches only for moves that plainly pass: the harness must judge any other.
 */
export class Mover {
  /** How many the last moves took in all. */
  instructions = 0;
  private readonly harness: Harness;
  private readonly job: number;
  private readonly rows: number;
  private readonly rowSize: number;
  private readonly run: Compiled;

  /** `routine` is the engine's translation of it. */
  constructor(harness: Harness, routine: Compiled, moves: readonly Move[]) {
    const { heap, layout, convention, stack } = harness;
    this.harness = harness;
    this.job = heap.allocate(PAGE);
    this.rowSize = ROW.buffers + layout.regions.length * ROW.bufferSize;
    this.rows = heap.allocate(moves.length * this.rowSize);
    for (const [index, { junk, places }] of moves.entries()) {
      const entry = stack.entryFor(junk);
      const row = [convention.stateFor(junk), stack.offsetOf(entry), entry + stack.owned];
      heap.words.set(
        [...row, ...places.flatMap(({ distance, isOfEnd }) => [distance, Number(isOfEnd)])],
        (this.rows + index * this.rowSize) >> 2,
      );
    }
    this.run = compileMoves(
      harness,
      routine,
      this.job,
      layout.regions.map(() => heap.allocate(ARENA) + PAGE),
    );
  }

  /** Tries `count` moves from `first` on, of the call that the harness has just passed. Says how many passed. */
  move(call: Case, homes: readonly number[], first: number, count: number): number {
    const { heap, layout, fence, machine, stack, convention, expectation, subject } = this.harness;
    const { words } = heap;
    const job = this.job >> 2;
    if (!stack.isAtUsualDepth) return 0;
    let { result } = expectation;
    let pointsInto = -1;
    for (let index = 0; index < homes.length; index++) {
      const region = layout.regions[index];
      const { paintedBefore, address, size } = region;
      const at = job + ((JOB.buffers + index * JOB_BUFFER.size) >> 2);
      if (region.role.writable) layout.paintAlone(index);
      heap.setNumber(4 * at + JOB_BUFFER.home, homes[index]);
      words[at + (JOB_BUFFER.windows >> 2)] = windowPair(homes[index]);
      words[at + (JOB_BUFFER.template >> 2)] = region.offset - paintedBefore;
      words[at + (JOB_BUFFER.below >> 2)] = paintedBefore;
      words[at + (JOB_BUFFER.span >> 2)] = paintedBefore + size + region.paintedAfter;
      words[at + (JOB_BUFFER.extent >> 2)] = region.extent;
      words[at + (JOB_BUFFER.writable >> 2)] = region.writableSize;
      words[at + (JOB_BUFFER.before >> 2)] = subject.reads === 'page' ? region.reachBefore : 0;
      words[at + (JOB_BUFFER.after >> 2)] = subject.reads === 'page' ? region.reachAfter : 0;
      if (subject.contract.returns === 'pointer' && result >= address && result <= address + size) pointsInto = index;
    }
    if (pointsInto >= 0) result -= layout.regions[pointsInto].address;
    heap.setNumber(this.job + JOB.result, result);
    words[job + (JOB.pointsInto >> 2)] = pointsInto;
    for (let index = 0; index < call.scalars.length; index++)
      words[job + (JOB.scalars >> 2) + index] = call.scalars[index];
    words[job + (JOB.stateSize >> 2)] = convention.stateSize(machine.vectorsUsed);
    words[job + (JOB.stackDepth >> 2)] = stack.usualDepth;
    words[job + (JOB.instructions >> 2)] = words[STATE.upperDirty >> 2] = 0;

    fence.standAside();
    const passed = this.run(this.rows + first * this.rowSize, count);
    this.instructions = words[job + (JOB.instructions >> 2)];
    return passed;
  }
}
