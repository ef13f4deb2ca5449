import { homeOf } from '../harness/addresses.ts';
import type { Case } from '../harness/case.ts';
import { type Itinerary, MOVABLE, type Move } from '../harness/express/express.ts';
import type { Harness } from '../harness/harness.ts';
import { JUNK } from '../harness/junk.ts';
import { Random } from '../random.ts';
import { drawMove } from './draw-places.ts';
import type { Depth } from './plan.ts';
import type { Shape } from './shape.ts';

const MOVES: Record<Depth, number> = { quick: 0, normal: 5, deep: 2 };
const POOL = 2048;

/** The moves that a sweep makes of its cheap calls: for a dearer one, fresh data costs little more. */
export class Moves implements Itinerary {
  readonly pool: Move[];
  first = 0;
  count = 0;
  isReversed = false;
  private readonly harness: Harness;
  private readonly usualCount: number;
  private readonly homes: number[];
  private readonly extents: number[];

  /** A repeated string instruction hides its cost, and a function that validates may do so by address. */
  constructor(harness: Harness, depth: Depth, seed: number, hasRepeats: boolean) {
    const { roles, abi, unit, contract } = harness.subject;
    const random = new Random(seed, -2);
    const homes = roles.buffers.map((_, index) => homeOf(index, abi.bits));
    this.harness = harness;
    this.usualCount = hasRepeats || contract.validates ? 0 : MOVES[depth];
    this.homes = homes;
    this.extents = homes.map(() => 0);
    this.pool = Array.from({ length: this.usualCount && POOL + this.usualCount }, () => ({
      junk: random.below(JUNK.count),
      places: drawMove(random, homes.length, unit),
    }));
  }

  /** Picks the moves that the call just laid out gets, if it passes and is cheap. */
  pick({ seed, site }: Shape, mayMove: boolean): void {
    const { regions, crowded } = this.harness.layout;
    this.count = mayMove && !crowded ? this.usualCount : 0;
    for (let index = 0; index < regions.length; index++) {
      const { address, size, extent } = regions[index];
      if (address === 0 || size > MOVABLE.size) this.count = 0;
      this.extents[index] = extent;
    }
    this.first = seed & (POOL - 1);
    this.isReversed = (site & 1) === 1;
  }

  /** Turns the call into one of the picked moves. */
  apply(call: Case, move: number): Case {
    const { junk, places } = this.pool[this.first + move];
    call.junk = junk;
    for (let index = 0; index < places.length; index++) {
      const { distance, isOfEnd } = places[index];
      const home = this.homes[this.isReversed ? places.length - 1 - index : index];
      call.buffers[index].address = home + distance - (isOfEnd ? this.extents[index] : 0);
    }
    return call;
  }
}
