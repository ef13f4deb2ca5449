import type { Content } from '../../contracts/case.ts';
import { ANY } from '../../contracts/strategies/outline.ts';
import { highestAddress, homeOf, isFree, LOWEST_ADDRESS, pageEnd } from '../../harness/memory/addresses.ts';
import type { Callee } from '../../harness/subject.ts';
import type { Random } from '../../random.ts';
import { PAGE, TWO_32 } from '../../x86/image.ts';
import type { Bits } from '../../x86/registers.ts';
import { OVERLAPPING, PLACE, type Shape } from './shape.ts';

/** Page boundaries at which pointer arithmetic of the wrong width or sign goes astray. */
export const boundariesOf = (bits: Bits): number[] => [
  2 ** 31,
  highestAddress(bits),
  LOWEST_ADDRESS,
  ...(bits === 64 ? [TWO_32, 0x5556 * TWO_32, 0x5555 * TWO_32 + 2 ** 31, 0x6000_0000] : [2 ** 31, 0xc000_0000]),
];

/** A site says whether the buffers' homes are in reverse order, and may move one buffer to a boundary. */
export const siteCode = (reversed: number, buffer = 0, boundary = -1): number =>
  reversed | (buffer << 1) | ((boundary + 1) << 4);
export const bufferAtBoundary = (site: number): number => (site >> 1) & 7;

const habit = (inPage: 0 | 1, fromEnd: 0 | 1, sign: 1 | -1, mask: number, shared = 0) => ({
  inPage,
  fromEnd,
  sign,
  mask,
  shared,
});
const times = <T>(count: number, item: T): T[] => Array.from({ length: count }, () => item);

/** Where a buffer lies when its shape does not say: sixteen ways, as a table because a random branch is slow. */
const HABITS = [
  // Well inside a page: aligned to 64, to 8, as the buffer before it, or anyhow.
  habit(1, 0, 1, 0),
  habit(1, 0, 1, 0x38),
  ...times(2, habit(1, 0, 1, 0, 63)),
  ...times(3, habit(1, 0, 1, 63)),
  // Ending at a page's end, just before it, or just after it.
  ...times(2, habit(0, 1, 1, 0)),
  habit(0, 1, -1, 63),
  habit(0, 1, 1, 63),
  // Starting at a page's start, just after it, just before it, or anywhere.
  habit(0, 0, 1, 0),
  habit(0, 0, 1, 63),
  habit(0, 0, -1, 63),
  habit(0, 0, -1, 255),
  habit(0, 0, 1, PAGE - 1),
];

/** Each of these takes its own part of 32 random bits. */
const middleOf = (bits: number): number => 1024 + (bits & 0x3c0);
const habitOf = (bits: number): (typeof HABITS)[number] => HABITS[(bits >> 10) & 15];

function habitualDistance(bits: number, otherAlignment: number): number {
  const { inPage, sign, mask, shared } = habitOf(bits);
  return inPage * middleOf(bits) + sign * (((bits >> 14) & mask) | (otherAlignment & shared));
}

/** Gives a case's buffers their addresses. */
export class PlaceDrawer {
  private readonly random: Random;
  private readonly unit: number;
  private readonly bits: Bits;
  private readonly homes: number[];
  private readonly boundaries: number[];
  private readonly thresholds: readonly number[];
  private readonly overlap: 'any' | 'same' | 'inputs' | 'none';

  constructor({ roles, abi, unit, contract }: Callee, random: Random, thresholds: readonly number[]) {
    this.random = random;
    this.unit = unit;
    this.bits = abi.bits;
    this.homes = roles.buffers.map((_, index) => homeOf(index, abi.bits));
    this.boundaries = boundariesOf(abi.bits);
    this.thresholds = thresholds;
    this.overlap = contract.overlap ?? (roles.buffers.slice(0, 2).some((each) => each.writable) ? 'none' : 'inputs');
  }

  /** `extents` says where each buffer's usable bytes end. */
  place(shape: Shape, buffers: Content[], extents: number[]): void {
    const { site } = shape;
    const last = buffers.length - 1;
    const special = site >> 4 > 0 ? bufferAtBoundary(site) : -1;
    let alignment = shape.seed >>> 26;
    for (let index = 0; index <= last; index++) {
      const anchor = index === special ? this.boundaries[(site >> 4) - 1] : this.homes[site & 1 ? last - index : index];
      const offset = this.offset(shape.places[index], shape.amounts[index], extents[index], alignment) & -this.unit;
      alignment = offset & 63;
      buffers[index].address = anchor + offset;
    }
    if (special >= 0) this.keepInside(buffers[special], buffers[special]);
    if (last > 0) this.relate(shape, buffers[0], buffers[1], special);
  }

  /** From a page boundary. */
  private offset(place: number, amount: number, extent: number, otherAlignment: number): number {
    if (place === PLACE.end) return 0 - extent - amount;
    if (place === PLACE.start) return amount;
    if (place === PLACE.across) return 0 - amount;
    const bits = this.random.next();
    if (place === PLACE.aligned) return middleOf(bits) + amount;
    return habitualDistance(bits, otherAlignment) - habitOf(bits).fromEnd * extent;
  }

  private keepInside(a: Content, b: Content): void {
    const under = LOWEST_ADDRESS - Math.min(a.address, b.address);
    const over = Math.max(a.address + a.size, b.address + b.size) - highestAddress(this.bits);
    if (under <= 0 && over <= 0) return;
    const shift = under > 0 ? pageEnd(under) : -pageEnd(over);
    a.address += shift;
    if (b !== a) b.address += shift;
  }

  /** May move one of the first two buffers to a telling distance from the other. A pinned buffer stays. */
  private relate(shape: Shape, first: Content, second: Content, special: number): void {
    const { places } = shape;
    const isFirstFixed = places[0] !== PLACE.any || special === 0;
    const isSecondFixed = places[1] !== PLACE.any || special === 1;
    if (shape.distance === ANY && isFirstFixed && isSecondFixed) return;
    const distance =
      shape.distance <= OVERLAPPING
        ? this.distance(first.size, second.size, shape.distance === OVERLAPPING)
        : shape.distance * this.unit;
    if (distance === ANY) return;
    const movesFirst = isFirstFixed === isSecondFixed ? this.random.oneIn(2) : isSecondFixed;
    const moved = movesFirst ? first : second;
    const address = movesFirst ? second.address + distance : first.address - distance;
    if (Math.abs(distance) > 2 ** 30 && !isFree({ start: address, end: address + moved.size }, this.bits)) return;
    moved.address = address;
    this.keepInside(first, second);
  }

  private distance(firstSize: number, secondSize: number, mustOverlap: boolean): number {
    const { random, overlap, unit } = this;
    const choice = mustOverlap ? 48 : random.below(128);
    if (choice > 48 || (choice > 5 && overlap !== 'any')) return ANY;
    const sign = random.oneIn(2) ? 1 : -1;
    // The distance at which the two just touch.
    const clear = sign > 0 ? secondSize : firstSize;
    if (choice === 0) return this.farDistance() * sign;
    if (choice <= 2 || overlap === 'none') return sign * (clear + (random.smallBelow(2 * PAGE) & -unit));
    if (choice === 3 || overlap === 'same') return 0;
    return sign * (this.overlapDistance(clear) & -unit);
  }

  /** One that looks like an overlap in 32 bits, or to a signed comparison. */
  private farDistance(): number {
    const { random } = this;
    const far = this.bits === 64 && !random.oneIn(4) ? TWO_32 : 2 ** 31;
    return far + (random.oneIn(2) ? 0 : (random.below(65) - 32) * this.unit);
  }

  private overlapDistance(size: number): number {
    const { random, thresholds } = this;
    const choice = random.below(8);
    if (choice === 0) return random.below(size + 1);
    let near = choice < 3 ? random.smallBelow(size + 1) : random.below(130);
    if (choice > 4)
      near =
        (thresholds.length > 0 && random.oneIn(2) ? random.pick(thresholds) : 8 << random.below(10)) +
        random.below(3) -
        1;
    if (near > size) near = random.below(size + 1);
    // Either nearly in place, or nearly apart.
    return random.oneIn(4) ? size - near : near;
  }
}
