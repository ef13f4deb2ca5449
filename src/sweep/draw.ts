import { type Case, contentOf } from '../contracts/case.ts';
import { mayStopEarly } from '../contracts/roles.ts';
import { MAX_BUFFER_SIZE } from '../harness/addresses.ts';
import { JUNK } from '../harness/junk.ts';
import type { Callee } from '../harness/subject.ts';
import { Random } from '../random.ts';
import type { Constants } from './constants.ts';
import { DataDrawer } from './draw-data.ts';
import { drawHugeLimit, drawHugeRoom } from './draw-limits.ts';
import { PlaceDrawer } from './draw-places.ts';
import { paletteFor } from './palette.ts';
import { ANY, type Shape } from './shape.ts';
import { type Traits, traitsOf } from './traits.ts';

const NONE = -1;
/** Stands for a count that is drawn once the addresses are known. */
const HUGE = 1 << 30;
/** How far past the shape's length a terminator or a limit usually lies. */
const BEYOND = 300;

/** The longest length that a shape may have. */
export const longestFor = (unit: number): number => (MAX_BUFFER_SIZE / unit - 4 * BEYOND) | 0;

/** Turns a shape into a case, for any contract. It fills the same case each time. */
export class Drawer {
  readonly call: Case;
  /** The position that the last case got, or NONE. */
  position = NONE;
  private readonly callee: Callee;
  private readonly traits: Traits;
  private readonly random = new Random();
  private readonly data: DataDrawer;
  private readonly places: PlaceDrawer;
  private readonly thresholds: readonly number[];
  /** The scalar that gets the shape's length, or NONE. */
  private readonly mainCount: number;
  /** In units: each scalar's value, and where each buffer's terminator or match lies. */
  private readonly counts: number[];
  private readonly stops: number[];
  private readonly extents: number[];

  constructor(callee: Callee, seed: number, constants: Constants) {
    const { buffers, scalars } = callee.roles;
    this.callee = callee;
    this.traits = traitsOf(callee);
    this.thresholds = constants.sizes;
    this.data = new DataDrawer(callee, this.random, paletteFor(callee, seed, constants.values));
    this.places = new PlaceDrawer(callee, this.random, constants.bounds);
    this.mainCount = buffers[this.traits.inputs[0] ?? 0].count;
    this.counts = scalars.map(() => 0);
    this.stops = buffers.map(() => NONE);
    this.extents = buffers.map(() => 0);
    this.call = {
      buffers: buffers.map(() => contentOf(new Uint8Array(0), 0, callee.unit)),
      scalars: scalars.flatMap(() => [0, 0]),
      junk: 0,
    };
  }

  draw(shape: Shape): Case {
    const { random, call } = this;
    random.reset(shape.seed);
    call.junk = random.next() & (JUNK.count - 1);
    this.data.begin(shape.plain);
    this.position = shape.position === ANY ? this.drawPosition(shape.length) : shape.position;
    this.drawCounts(shape);
    this.drawData(shape);
    this.drawSizes(shape);
    this.places.place(shape, call.buffers, this.extents);
    this.drawScalars(shape);
    this.drawNulls();
    return call;
  }

  private drawPosition(length: number): number {
    const { random } = this;
    const choice = random.below(10);
    if (choice < 3) return NONE;
    if (choice < 6) return random.below(length + 1);
    // In a long buffer, the seams between a loop and its head and tail can lie anywhere in the first or last step.
    if (length > BEYOND) return choice < 8 ? length - random.below(BEYOND) : random.below(BEYOND);
    const near = random.smallBelow(length + 1);
    return choice < 9 ? length - near : near;
  }

  private drawCounts(shape: Shape): void {
    const { random, counts, stops } = this;
    const { buffers, scalars } = this.callee.roles;
    const { length } = shape;
    for (let index = 0; index < scalars.length; index++) {
      const { below } = scalars[index];
      if (below > 0) counts[index] = length < below ? length : random.below(below);
      else counts[index] = index === this.mainCount ? length : this.nearby(length);
    }
    const { inputs } = this.traits;
    for (let turn = 0; turn < inputs.length; turn++) {
      const role = buffers[inputs[turn]];
      if (!mayStopEarly(role)) stops[inputs[turn]] = NONE;
      else if (turn === 0) stops[inputs[0]] = role.count < 0 ? length : this.drawStopAndLimit(shape, role.count);
      else stops[inputs[turn]] = turn === 1 && this.traits.compares ? stops[inputs[0]] : this.nearby(length);
    }
  }

  private nearby(length: number): number {
    const { random } = this;
    const choice = random.below(8);
    if (choice < 2) return length;
    return choice === 2 ? length - random.smallBelow(length + 1) : length + random.smallBelow(BEYOND);
  }

  /** Decides which comes first, the limit or the terminator, and gives the terminator's place. */
  private drawStopAndLimit({ length, position }: Shape, count: number): number {
    const { random, counts, thresholds } = this;
    const { compares, seeks } = this.traits;
    const usesPosition = !compares && !seeks;
    if (position !== ANY && usesPosition) return position;
    const choice = random.below(position === ANY ? 10 : 7);
    if (choice >= 7) return usesPosition ? this.position : this.drawPosition(length);
    if (choice < 3) return choice === 0 ? length + random.smallBelow(BEYOND) : NONE;
    counts[count] = length + 1 + random.smallBelow(BEYOND);
    if (!this.callee.roles.scalars[count].isLimit || choice < 5) return length;
    if (thresholds.length > 0 && random.oneIn(8))
      counts[count] = Math.max(length + 1, random.pick(thresholds) + random.below(3) - 1);
    else counts[count] = random.oneIn(8) ? length + 1 + random.smallBelow(1 << 20) : HUGE;
    return length;
  }

  /** The units before a buffer's terminator or limit. */
  private lengthOf(index: number): number {
    const { count, fixedCount } = this.callee.roles.buffers[index];
    const limit = count >= 0 ? this.counts[count] : fixedCount >= 0 ? fixedCount : HUGE;
    const stop = this.stops[index];
    return stop !== NONE && stop < limit ? stop : limit;
  }

  private drawData(shape: Shape): void {
    const { data, random, position } = this;
    const { buffers } = this.call;
    const roles = this.callee.roles.buffers;
    for (let index = 0; index < roles.length; index++) {
      if (roles[index].type === 'output') data.output(buffers[index], shape.plain);
      else if (roles[index].isSet) data.set(buffers[index], this.drawMembers(index, shape.length));
      else data.input(buffers[index]);
    }
    const { inputs, compares, seeks } = this.traits;
    if (position === NONE || inputs.length === 0) return;
    const first = inputs[0];
    const length = this.lengthOf(first);
    if (compares) {
      const isSwapped = random.oneIn(2);
      this.drawDifference(isSwapped ? inputs[1] : first, isSwapped ? first : inputs[1], shape.plain);
    } else if (seeks) {
      if (position < length) data.matches(buffers[first], roles[first], position, length, shape.plain);
    } else if (position < length && !shape.plain) {
      const value = data.awkward();
      if ((value | 0) !== data.needle) data.mark(buffers[first], position, value);
    }
  }

  /** Sets are mostly small, and always so beside a long string, since a plain search takes the product. */
  private drawMembers(index: number, length: number): number {
    const { random } = this;
    const most = length < 64 && random.oneIn(8) ? 2 * BEYOND : length < BEYOND && random.oneIn(3) ? 36 : 5;
    const isRound = length < 8 && random.oneIn(16);
    this.stops[index] = isRound ? (random.oneIn(32) ? 1 << 16 : 256) + random.below(4) - 1 : random.below(most);
    return this.stops[index];
  }

  /** Strings may also differ by one ending before the other, and go their own ways after a difference. */
  private drawDifference(a: number, b: number, isPlain: boolean): void {
    const { random, stops, position } = this;
    const isString = this.callee.roles.buffers[a].type === 'string';
    const length = this.lengthOf(a);
    if (position > length) return;
    if (isString && (position === length || (!isPlain && random.oneIn(2)))) {
      const endsThere = position < length && random.oneIn(3);
      stops[b] = endsThere ? position : position + 1 + random.smallBelow(BEYOND);
    }
    const shared = Math.min(length, this.lengthOf(b));
    const { buffers } = this.call;
    if (position < shared) this.data.differences(buffers[a], buffers[b], position, shared, isPlain, !isString);
  }

  private drawSizes(shape: Shape): void {
    const { data, random, extents, counts, stops } = this;
    const { unit, roles } = this.callee;
    const { buffers } = this.call;
    const { inputs, compares } = this.traits;
    for (let index = 0; index < buffers.length; index++) {
      const { type, count, until } = roles.buffers[index];
      if (type === 'output') continue;
      const length = this.lengthOf(index);
      const isStopped = stops[index] === length && (count < 0 || length < counts[count]);
      extents[index] = buffers[index].size = (isStopped ? length + 1 : length) * unit;
      data.neighbours(buffers[index]);
      if (stops[index] !== NONE) data.mark(buffers[index], stops[index], until < 0 ? 0 : data.needle);
    }
    if (compares && random.oneIn(2)) {
      buffers[inputs[1]].before = buffers[inputs[0]].before;
      buffers[inputs[1]].after = buffers[inputs[0]].after;
    }
    // The reference decides how much of an output is written: most likely its room, or as much as the input has.
    for (let index = 0; index < buffers.length; index++) {
      const { type, count } = roles.buffers[index];
      if (type !== 'output') continue;
      const copied = inputs.length > 0 ? extents[inputs[0]] : shape.length * unit;
      const room = count < 0 ? copied : counts[count] * unit;
      buffers[index].size = room;
      extents[index] = copied < room && random.oneIn(2) ? copied : room;
      data.neighbours(buffers[index]);
    }
  }

  private drawScalars({ length }: Shape): void {
    const { random, call, counts } = this;
    const { roles, abi, unit, contract } = this.callee;
    for (let index = 0; index < roles.scalars.length; index++) {
      const { type, below } = roles.scalars[index];
      call.scalars[2 * index] = type === 'char' ? this.drawChar() : counts[index];
      call.scalars[2 * index + 1] = 0;
      if (type !== 'size') continue;
      const isAbused = contract.validates === true && below === 0 && random.oneIn(24);
      if (isAbused && index !== this.mainCount) {
        drawHugeRoom(call, index, random, abi.bits);
      } else if (isAbused || counts[index] === HUGE)
        drawHugeLimit(call, index, random, abi.bits, unit, length + BEYOND);
    }
  }

  /** Only the low unit of an `int c` counts. */
  private drawChar(): number {
    const { random } = this;
    const { needle } = this.data;
    const shift = 8 * this.callee.unit;
    const choice = shift === 32 ? 7 : random.below(8);
    if (choice < 2) return needle | (random.next() << shift);
    if (choice < 4) return needle | ((choice === 2 ? -1 : 1) << shift);
    return needle | 0;
  }

  private drawNulls(): void {
    const { buffers } = this.call;
    const validates = this.callee.contract.validates === true;
    for (let index = 0; index < buffers.length; index++) {
      const isEmpty = buffers[index].size === 0;
      if ((isEmpty || validates) && this.random.oneIn(isEmpty ? 5 : 32)) buffers[index].address = 0;
    }
  }
}
