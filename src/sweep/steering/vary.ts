import { ANY } from '../../contracts/strategies/outline.ts';
import { pageOffset } from '../../harness/memory/addresses.ts';
import type { Callee } from '../../harness/subject.ts';
import type { Random } from '../../random.ts';
import { PAGE } from '../../x86/image.ts';
import type { Constants } from '../plan/constants.ts';
import { type Drawer, longestFor } from '../plan/draw.ts';
import { drawSite } from '../plan/plan.ts';
import { OVERLAPPING, PLACE, Shape } from '../plan/shape.ts';

/** Makes the shapes that steering tries. */
export class Varier {
  readonly longest: number;
  private readonly callee: Callee;
  private readonly random: Random;
  private readonly mayOverlap: boolean;
  /** Page offsets that the routine may test for. */
  private readonly offsets: number[];
  private readonly bounds: number[];

  constructor(callee: Callee, random: Random, { bounds }: Constants) {
    this.callee = callee;
    this.random = random;
    this.longest = longestFor(callee.unit);
    this.mayOverlap = callee.contract.overlap === 'any';
    this.bounds = bounds;
    this.offsets = [0, ...bounds.filter((bound) => bound <= PAGE)];
  }

  fresh(length: number): Shape {
    const shape = new Shape();
    shape.reset(this.random.next(), drawSite(this.callee, this.random));
    shape.length = Math.max(0, Math.min(length, this.longest));
    return shape;
  }

  /** The shape of the case that the drawer has just made, with its places and its position fixed. */
  pinned(shape: Shape, { sketch: { call, position } }: Drawer): Shape {
    const { buffers } = call;
    const copy = shape.copy();
    copy.position = position < 0 ? shape.position : position;
    for (const [index, { address }] of buffers.entries()) copy.pin(index, PLACE.across, PAGE - pageOffset(address));
    const distance = (buffers[0].address - buffers[1]?.address) / this.callee.unit;
    if (this.mayOverlap && Math.abs(distance) <= shape.length + PAGE) copy.distance = distance | 0;
    return copy;
  }

  /** Keeps each trait of a pinned shape, or nudges it, or draws it anew. */
  vary(from: Shape): Shape {
    const { random } = this;
    const shape = this.fresh(this.varyLength(from.length));
    if (random.oneIn(2)) shape.seed = from.seed;
    if (!random.oneIn(8)) shape.site = from.site;
    if (from.position !== ANY && random.oneIn(2)) {
      const moves = [0, shape.length - from.length, shape.length - from.length, this.nudge(128)];
      shape.position = Math.max(0, Math.min(from.position + random.pick(moves), shape.length));
    }
    for (const buffer of this.callee.roles.buffers.keys()) this.varyPlace(shape, buffer, from.amounts[buffer]);
    const overlapped = from.distance > OVERLAPPING;
    if (this.mayOverlap && random.below(4) < (overlapped ? 3 : 1)) shape.distance = this.overlap(from, shape.length);
    else if (overlapped && !random.oneIn(4)) shape.distance = from.distance + (random.oneIn(2) ? 0 : this.nudge(256));
    return shape;
  }

  /** Often at one of the routine's own bounds, and mostly in the direction that led here. */
  private overlap(from: Shape, length: number): number {
    const { random } = this;
    const bounds = this.bounds.filter((bound) => bound < length >> 1);
    if (bounds.length === 0 || random.oneIn(3)) return OVERLAPPING;
    const sign = from.distance > OVERLAPPING && !random.oneIn(4) ? Math.sign(from.distance) : random.pick([-1, 1]);
    return (sign * (random.pick(bounds) + random.below(3) - 1)) | 0;
  }

  private nudge(most: number): number {
    // With no -0, a shape's numbers stay small integers, and so fast.
    return ((this.random.oneIn(2) ? -1 : 1) * this.random.smallBelow(most)) | 0;
  }

  /** A loop's seams depend on what is left over after its last whole step, so each remainder should come up. */
  private varyLength(length: number): number {
    const { random } = this;
    const choice = random.below(8);
    if (choice < 2) return length;
    if (choice < 4) return length + this.nudge(Math.min(Math.max(length, 16), 8 * PAGE));
    if (choice < 6) return length + random.below(Math.min(Math.max(length, 16), 256));
    const step = 16 << random.below(length > 16 * PAGE ? 9 : 5);
    return ((length + step) & -step) + random.below(3) - 1;
  }

  private varyPlace(shape: Shape, buffer: number, amount: number): void {
    const { random } = this;
    const choice = random.below(10);
    const gap = random.oneIn(2)
      ? random.smallBelow(64)
      : (PAGE - random.pick(this.offsets) + random.below(3) - 1) & (PAGE - 1);
    if (choice < 3) shape.pin(buffer, PLACE.across, amount);
    else if (choice < 5) shape.pin(buffer, PLACE.across, amount + this.nudge(128));
    else if (choice < 7) shape.pin(buffer, PLACE.end, gap);
    else if (choice === 7) shape.pin(buffer, PLACE.across, gap);
  }
}
