import type { Random } from '../../random.ts';
import { addMark, type Content, type Pattern, patternOf, unitMask, unitsToBytes } from '../case.ts';
import type { Outline } from './outline.ts';
import type { Palette } from './palette.ts';
import type { Tile } from './tiles.ts';

/** A distance of up to 255 units, often short, from 11 random bits. */
const reach = (bits: number): number => (bits & 255) >> ((bits >> 8) & 7);

/** Puts backgrounds, values and hostile neighbours in a case's buffers. Positions count units. */
export class DataDrawer {
  readonly palette: Palette;
  tile: Tile;
  /** Where in the tile the inputs start. */
  phase = 0;
  /** The value that the function looks for. */
  needle = 0;
  /** What may lie around a buffer: a terminator, the needle, the background, or something awkward. */
  private readonly around = new Int32Array(8);
  private readonly flips = new Int32Array(8);
  private readonly random: Random;
  private readonly unit: number;
  private readonly mask: number;

  constructor(unit: number, random: Random, palette: Palette) {
    this.random = random;
    this.palette = palette;
    this.unit = unit;
    this.mask = unitMask(unit) | 0;
    [this.tile] = palette.tiles;
  }

  begin({ plain, exact }: Outline): void {
    const { palette } = this;
    this.use(exact ? palette.exact : this.random.pick(plain ? palette.varied : palette.tiles));
    this.around[7] = this.awkward();
  }

  use(tile: Tile): void {
    const { around } = this;
    this.tile = tile;
    this.phase = this.random.below(tile.period);
    this.seek(tile.needle);
    around[4] = around[5] = around[6] = tile.calm;
  }

  seek(needle: number): void {
    this.needle = this.around[2] = this.around[3] = needle | 0;
  }

  input(content: Content): void {
    this.fill(content, this.tile.pattern, this.phase);
  }

  output(content: Content, isPlain: boolean): void {
    const { random } = this;
    this.fill(content, isPlain || !random.oneIn(16) ? this.tile.blank : random.pick(this.palette.tiles).pattern, 0);
  }

  fill(content: Content, pattern: Pattern, phase: number): void {
    content.pattern = pattern;
    content.phase = phase * this.unit;
    content.marked = 0;
  }

  /** This allocates, so it is for rare cases. */
  fillWith(content: Content, value: number): void {
    this.fill(content, patternOf(unitsToBytes([value], this.unit)), 0);
  }

  mark(content: Content, position: number, value: number): void {
    addMark(content, position * this.unit, value);
  }

  /** What an input holds there, unless it is marked. */
  background(position: number): number {
    const { tile } = this;
    return this.palette.units[tile.start + (((this.phase + position) | 0) % tile.period)];
  }

  awkward(): number {
    return this.random.pick(this.palette.awkward);
  }

  /** Marks a value at a position below `length`, and perhaps nearby too, there as itself or as its twin. */
  scatter(content: Content, position: number, length: number, value: number, twin: number, isPlain: boolean): void {
    const { random } = this;
    this.mark(content, position, value);
    for (let extra = this.extras(isPlain); extra > 0; extra--) {
      const at = position + (random.oneIn(2) ? this.stride() : -this.stride());
      if (at >= 0 && at < length) this.mark(content, at, twin !== value && random.oneIn(2) ? twin : value);
    }
  }

  /** Terminators and needles just outside a buffer, or further off, or nowhere. */
  neighbours(content: Content): void {
    const { around, unit, random } = this;
    const bits = random.next();
    const distances = random.next();
    content.before = around[bits & 7];
    content.after = around[(bits >> 3) & 7];
    // Half of the marks take the value that is there anyway. Arithmetic costs less than a branch on a random bit.
    const before = bits >> (6 & -((bits >> 12) & 1));
    const after = bits >> (3 + (6 & -((bits >> 13) & 1)));
    addMark(content, -unit * (1 + reach(distances)), around[before & 7]);
    addMark(content, content.size + unit * reach(distances >> 16), around[after & 7]);
  }

  /** A value for a second needle: now and then the first, or one that the background has. */
  rival(): number {
    const { random, needle } = this;
    const choice = random.below(8);
    if (choice === 0) return needle;
    return choice === 1 ? this.background(random.below(this.tile.period)) | 0 : choice === 2 ? 0 : this.other(needle);
  }

  /** A needle as an `int c`, of which only the low unit counts. */
  char(needle: number, isPlain: boolean): number {
    const { random } = this;
    const shift = 8 * this.unit;
    const choice = shift === 32 || isPlain ? 7 : random.below(8);
    if (choice < 2) return needle | (random.next() << shift);
    if (choice < 4) return needle | ((choice === 2 ? -1 : 1) << shift);
    return needle | 0;
  }

  /** How many more matches or differences follow the first; none if not positive. */
  extras(isPlain: boolean): number {
    return isPlain ? 0 : this.random.below(6) - 2;
  }

  stride(): number {
    const bits = this.random.next();
    return (bits & 0x3000) === 0 ? 1 << (bits & 7) : 1 + reach(bits);
  }

  /** A non-zero value that differs from the given one: by one bit, by its sign, by one, or at random. */
  other(value: number): number {
    const { random, unit, flips } = this;
    const bits = random.next();
    flips[0] = flips[1] = flips[2] = 1 << (bits & (8 * unit - 1));
    flips[3] = 0x80 << (8 * unit - 8);
    flips[4] = value ^ (value + ((bits >> 5) & 2) - 1);
    flips[5] = value ^ this.around[7];
    flips[6] = flips[7] = random.next();
    const other = (value ^ flips[(bits >> 8) & 7]) & this.mask;
    return other === 0 || other === (value | 0) ? this.other(value) : other;
  }
}
