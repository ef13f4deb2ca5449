import { homeOf } from '../harness/addresses.ts';
import type { Case } from '../harness/case.ts';
import type { Harness } from '../harness/harness.ts';
import { JUNK } from '../harness/junk.ts';
import { MOVABLE_SIZE, type Move, Mover } from '../harness/mover.ts';
import { Random } from '../random.ts';
import { drawMove } from './draw-places.ts';
import type { Depth } from './plan.ts';

const MOVES: Record<Depth, number> = { quick: 0, normal: 5, deep: 2 };
/** Only a call of at most so many instructions is moved: for a longer one, fresh data costs little more. */
const CHEAP = 128;
const POOL = 2048;

/** The moves that a sweep makes of its cheap calls. Every engine gets the same, but only `builtin` has a Mover. */
export class Moves {
  readonly count: number;
  private readonly harness: Harness;
  private readonly pool: Move[];
  /** In the usual order, and reversed. */
  private readonly homes: number[][];
  private readonly extents: number[];
  private mover: Mover | undefined;
  private first = 0;
  private order = 0;

  /** A repeated string instruction hides its cost, and a function that validates may do so by address. */
  constructor(harness: Harness, depth: Depth, seed: number, hasRepeats: boolean) {
    const { roles, abi, unit, contract } = harness.subject;
    const random = new Random(seed, -2);
    const homes = roles.buffers.map((_, index) => homeOf(index, abi.bits));
    this.harness = harness;
    this.count = hasRepeats || contract.validates ? 0 : MOVES[depth];
    this.homes = [homes, homes.toReversed()];
    this.extents = homes.map(() => 0);
    this.pool = Array.from({ length: this.count && POOL + this.count }, () => ({
      junk: random.below(JUNK.count),
      places: drawMove(random, homes.length, unit),
    }));
  }

  /** Picks the moves for the call that has just passed; false if it gets none. */
  pick(seed: number, site: number): boolean {
    const { layout, machine } = this.harness;
    if (this.count === 0 || machine.instructions > CHEAP || layout.crowded) return false;
    for (let index = 0; index < layout.regions.length; index++) {
      const { address, size, extent } = layout.regions[index];
      if (address === 0 || size > MOVABLE_SIZE) return false;
      this.extents[index] = extent;
    }
    this.first = seed & (POOL - 1);
    this.order = site & 1;
    return true;
  }

  /** Makes the picked moves the fast way, for as long as they plainly pass, and counts them. */
  hurry(call: Case, tally: { cases: number; instructions: number }): number {
    const { translation } = this.harness.machine;
    if (!translation) return 0;
    this.mover ??= new Mover(this.harness, translation, this.pool);
    const passed = this.mover.move(call, this.homes[this.order], this.first, this.count);
    tally.cases += passed;
    tally.instructions += passed > 0 ? this.mover.instructions : 0;
    return passed;
  }

  /** Turns the call into one of the picked moves. */
  apply(call: Case, move: number): Case {
    const { junk, places } = this.pool[this.first + move];
    call.junk = junk;
    for (let index = 0; index < places.length; index++) {
      const { distance, isOfEnd } = places[index];
      call.buffers[index].address = this.homes[this.order][index] + distance - (isOfEnd ? this.extents[index] : 0);
    }
    return call;
  }
}
