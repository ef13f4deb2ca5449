import { Random } from '../../random.ts';
import type { Bits } from '../../x86/registers.ts';
import { type Case, contentOf } from '../case.ts';
import { limitOf, mayStopEarly, type Signature } from '../roles.ts';
import { DataDrawer } from './data.ts';
import { drawInteger } from './integers.ts';
import { drawHugeLimit, drawHugeRoom, drawLargeRoom } from './limits.ts';
import { ANY, NONE, type Outline } from './outline.ts';
import { paletteFor } from './palette.ts';
import type { Strategy } from './strategy.ts';

/** These stand for counts that are drawn once the addresses are known: a limit beyond any object, and a very large room. */
const HUGE = 1 << 30;
export const ROOMY = HUGE + 1;
/** How far past the outline's length a terminator or a limit usually lies. */
export const BEYOND = 300;

const SIDES = [-1, 1];

/** The routine's own numbers: possible thresholds of length, and possible values of data. */
export interface Hints {
  sizes: readonly number[];
  values: readonly number[];
}

/**
 * A case in the making, and the steps that all strategies share. It fills the same case each time.
 * `begin` gives every buffer a length and a background, the strategy then has its turn, and `finish` sets the sizes.
 */
export class Sketch {
  readonly call: Case;
  readonly signature: Signature;
  readonly random = new Random();
  readonly data: DataDrawer;
  /** Where the strategy should put its target, or NONE. */
  position = NONE;
  /** In units: each scalar's value, and where each buffer's terminator or match lies. */
  readonly counts: number[];
  readonly stops: number[];
  /** In bytes: where each buffer's usable bytes are likely to end. */
  readonly extents: number[];
  readonly hints: Hints;
  private readonly strategy: Strategy;
  /** The scalar that gets the outline's length, or NONE. */
  private readonly mainCount: number;
  /** The scalars that are a `char`, and the unit that each holds. */
  private readonly chars: number[];
  private readonly needles: Int32Array;

  constructor(signature: Signature, strategy: Strategy, seed: number, hints: Hints) {
    const { buffers, scalars } = signature.roles;
    this.signature = signature;
    this.strategy = strategy;
    this.hints = hints;
    const palette = paletteFor(signature, strategy.foldedShare, seed, hints.values);
    this.data = new DataDrawer(signature.unit, this.random, palette);
    this.mainCount = buffers[strategy.main].count;
    this.chars = scalars.flatMap(({ type }, index) => (type === 'char' ? index : []));
    this.needles = new Int32Array(scalars.length);
    this.counts = scalars.map(() => 0);
    this.stops = buffers.map(() => NONE);
    this.extents = buffers.map(() => 0);
    this.call = {
      buffers: buffers.map(() => contentOf(new Uint8Array(0), 0, signature.unit)),
      scalars: scalars.flatMap(() => [0, 0]),
      junk: 0,
    };
  }

  begin(outline: Outline): void {
    const { random, counts, stops, data, call } = this;
    const { buffers, scalars } = this.signature.roles;
    const { length } = outline;
    data.begin(outline);
    this.position = outline.position === ANY ? this.drawPosition(length) : outline.position;
    for (let index = 0; index < scalars.length; index++) {
      const { below } = scalars[index];
      if (below > 0) counts[index] = length < below ? length : random.below(below);
      else counts[index] = index === this.mainCount ? length : this.nearby(outline);
    }
    for (let index = 0; index < buffers.length; index++) {
      const role = buffers[index];
      if (role.type === 'output') data.output(call.buffers[index], outline.plain);
      else data.input(call.buffers[index]);
      if (!mayStopEarly(role)) stops[index] = NONE;
      else if (index !== this.strategy.main) stops[index] = this.nearby(outline);
      else stops[index] = role.count < 0 ? length : this.drawStopAndLimit(outline, role.count);
    }
  }

  /** The units before a buffer's terminator or limit. */
  lengthOf(index: number): number {
    const limit = limitOf(this.signature.roles.buffers[index], this.counts, HUGE);
    const stop = this.stops[index];
    return stop !== NONE && stop < limit ? stop : limit;
  }

  /** For a buffer that shares its count with no other. */
  setLength(index: number, length: number): void {
    const { count, type } = this.signature.roles.buffers[index];
    if (type === 'string') this.stops[index] = length;
    if (count >= 0) this.counts[count] = type === 'string' ? length + this.random.smallBelow(BEYOND) : length;
  }

  finish(outline: Outline): void {
    const { data, random, extents, counts, stops } = this;
    const { unit, roles } = this.signature;
    const { buffers } = this.call;
    this.drawNeedles(outline);
    for (let index = 0; index < buffers.length; index++) {
      const { type, count, until, appends } = roles.buffers[index];
      if (type === 'output') continue;
      const length = this.lengthOf(index);
      const isStopped = stops[index] === length && (count < 0 || length < counts[count]);
      const added = appends && isStopped ? this.roomFor(length, count) : 0;
      extents[index] = buffers[index].size = ((isStopped ? length + 1 : length) + added) * unit;
      data.neighbours(buffers[index]);
      if (stops[index] !== NONE) data.mark(buffers[index], stops[index], until < 0 ? 0 : this.needles[until]);
    }
    // The reference decides how much of an output is written: most likely its room, or as much as the input has.
    for (let index = 0; index < buffers.length; index++) {
      const { type, count } = roles.buffers[index];
      if (type !== 'output') continue;
      const { main } = this.strategy;
      const copied = main === index ? outline.length * unit : extents[main];
      const room = count < 0 || counts[count] === ROOMY ? copied : counts[count] * unit;
      buffers[index].size = room;
      extents[index] = copied < room && random.oneIn(2) ? copied : room;
      data.neighbours(buffers[index]);
    }
  }

  /** The last step, once the buffers have addresses: a limit may be made to wrap a pointer round. */
  drawScalars({ length, exact }: Outline, bits: Bits): void {
    const { random, call, counts } = this;
    const { roles, unit, contract } = this.signature;
    const validates = contract.validates === true && !exact;
    for (let index = 0; index < roles.scalars.length; index++) {
      const { type, below } = roles.scalars[index];
      call.scalars[2 * index] = type === 'char' ? this.data.char(this.needles[index], exact) : counts[index];
      call.scalars[2 * index + 1] = 0;
      if (roles.scalars[index].integer) drawInteger(this, index);
      if (type !== 'size') continue;
      const isAbused = validates && below === 0 && random.oneIn(24);
      if (counts[index] === ROOMY) drawLargeRoom(call, index, random, bits);
      else if (isAbused && index !== this.mainCount) drawHugeRoom(call, index, random, bits);
      else if (isAbused || counts[index] === HUGE) drawHugeLimit(call, index, random, bits, unit, length + BEYOND);
    }
    for (let index = 0; index < call.buffers.length; index++) {
      const isEmpty = call.buffers[index].size === 0;
      if ((isEmpty || validates) && random.oneIn(isEmpty ? 5 : 32)) call.buffers[index].address = 0;
    }
  }

  /** Any one `char` is what the strategy placed. Each other has a value of its own, which the input may hold too. */
  private drawNeedles({ exact, plain }: Outline): void {
    const { chars, needles, data, random } = this;
    for (let at = 0; at < chars.length; at++) needles[chars[at]] = data.needle;
    if (chars.length < 2 || exact) return;
    const { main, inputs } = this.strategy;
    const placed = random.pick(chars);
    const length = inputs.length > 0 ? this.lengthOf(main) : 0;
    for (let at = 0; at < chars.length; at++) {
      if (chars[at] === placed) continue;
      const rival = data.rival();
      needles[chars[at]] = rival;
      if (plain || length === 0 || rival === 0 || random.oneIn(2)) continue;
      const near = this.position === NONE ? random.below(length) : this.position + data.stride() * random.pick(SIDES);
      if (near >= 0 && near < length) data.mark(this.call.buffers[main], near, rival);
    }
  }

  /** How many units are appended to a string of that length. */
  private roomFor(length: number, count: number): number {
    const wanted = this.lengthOf(this.strategy.main);
    return count < 0 ? wanted : Math.min(wanted, this.counts[count] - length - 1);
  }

  drawPosition(length: number): number {
    const { random } = this;
    const choice = random.below(10);
    if (choice < 3) return NONE;
    if (choice < 6) return random.below(length + 1);
    // In a long buffer, the seams between a loop and its head and tail can lie anywhere in the first or last step.
    if (length > BEYOND) return choice < 8 ? length - random.below(BEYOND) : random.below(BEYOND);
    const near = random.smallBelow(length + 1);
    return choice < 9 ? length - near : near;
  }

  private nearby({ length, exact }: Outline): number {
    const { random } = this;
    if (exact) return length + 1;
    const choice = random.below(8);
    if (choice < 2) return length;
    return choice === 2 ? length - random.smallBelow(length + 1) : length + random.smallBelow(BEYOND);
  }

  /** Decides which comes first, the limit or the terminator, and gives the terminator's place. */
  private drawStopAndLimit({ length, position, exact }: Outline, count: number): number {
    const { random, counts } = this;
    const thresholds = this.hints.sizes;
    const usesPosition = this.strategy.target === 'stop';
    if (position !== ANY && usesPosition) return position;
    if (exact) return length;
    const choice = random.below(position === ANY ? 10 : 7);
    if (choice >= 7) return usesPosition ? this.position : this.drawPosition(length);
    if (choice < 3) return choice === 0 ? length + random.smallBelow(BEYOND) : NONE;
    counts[count] = length + 1 + random.smallBelow(BEYOND);
    if (!this.signature.roles.scalars[count].isLimit || choice < 5) return length;
    if (thresholds.length > 0 && random.oneIn(8))
      counts[count] = Math.max(length + 1, random.pick(thresholds) + random.below(3) - 1);
    else counts[count] = random.oneIn(8) ? length + 1 + random.smallBelow(1 << 20) : HUGE;
    return length;
  }
}
