import { MAX_BUFFERS } from '../contracts/define.ts';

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

export const ANY = -(1 << 30);
/** A distance that is left to the seed, but must make the buffers overlap. */
export const OVERLAPPING = ANY + 1;

/** What a plan fixes about a case. All that is left at ANY follows from the seed. Lengths count units. */
export class Shape {
  seed = 0;
  /** Where the call should end: its size, its limit or its terminator. */
  length = 0;
  /** Where the match, the difference or an early terminator lies. */
  position = ANY;
  /** No further match or difference, and no value twice in a short stretch. */
  plain = false;
  /** From the second buffer to the first. */
  distance = ANY;
  /** Picks the parts of the address space. */
  site = 0;
  readonly places = new Int32Array(MAX_BUFFERS);
  readonly amounts = new Int32Array(MAX_BUFFERS);

  reset(seed: number, site: number): void {
    this.seed = seed;
    this.site = site;
    this.position = this.distance = ANY;
    this.plain = false;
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
