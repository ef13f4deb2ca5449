import { MAX_BUFFERS } from '../../contracts/contract.ts';
import { ANY, NONE, type Outline } from '../../contracts/strategies/outline.ts';

/** How a buffer is placed; each goes with an amount in bytes. */
export const PLACE = {
  any: 0,
  /** Well inside a page, that far past a multiple of 64. */
  aligned: 1,
  /** Ending that far before a page's end. */
  end: 2,
  /** Starting that far into a page. */
  start: 3,
  /** Starting that far before a page's end. */
  across: 4,
} as const;

/** A distance that is left to the seed, but must make the buffers overlap. */
export const OVERLAPPING = ANY + 1;

/**
 * The strategy's target lies `early`, `late`, `nowhere` or `everywhere`. Or the `other` buffer is the long one. Or the
 * first buffer starts `above` or `below` the second: so far that they overlap only beyond the size, or only `just`.
 */
export type LongCall = 'early' | 'late' | 'nowhere' | 'everywhere' | 'other' | `${'' | 'just '}${'above' | 'below'}`;

/** Makes a short case into a call that goes beyond `size` bytes. */
export interface Stretch {
  call: LongCall;
  size: number;
  /** The call is given up unless it ends almost at once. */
  isGlance: boolean;
}

/** What a plan fixes about a case: its inputs, and their places. All that is left at ANY follows from the seed. */
export class Shape implements Outline {
  seed = 0;
  length = 0;
  position = ANY;
  otherLength = ANY;
  way = ANY;
  plain = false;
  exact = false;
  dense = false;
  /** Its data must be of those that were learnt from the code; and which of their runs it is, or NONE. */
  isLearnt = false;
  run = NONE;
  stretch: Stretch | undefined = undefined;
  /** From the second buffer to the first. */
  distance = ANY;
  /** Picks the parts of the address space. */
  site = 0;
  readonly places = new Int32Array(MAX_BUFFERS);
  readonly amounts = new Int32Array(MAX_BUFFERS);

  reset(seed: number, site: number): void {
    this.seed = seed;
    this.site = site;
    this.position = this.otherLength = this.way = this.distance = ANY;
    this.plain = this.exact = this.dense = this.isLearnt = false;
    this.run = NONE;
    this.stretch = undefined;
    for (let buffer = 0; buffer < MAX_BUFFERS; buffer++) this.places[buffer] = PLACE.any;
  }

  pin(buffer: number, place: number, amount: number): void {
    this.places[buffer] = place;
    this.amounts[buffer] = amount;
  }

  copy(): Shape {
    const { places, amounts, ...rest } = this;
    const copy = Object.assign(new Shape(), rest);
    copy.places.set(places);
    copy.amounts.set(amounts);
    return copy;
  }
}
