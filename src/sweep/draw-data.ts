import { addMark, type Content, unitIn, unitMask } from '../contracts/case.ts';
import type { BufferRole } from '../contracts/roles.ts';
import type { Callee } from '../harness/subject.ts';
import type { Random } from '../random.ts';
import type { Palette, Tile } from './palette.ts';

/** A distance of up to 255 units, often short, from 11 random bits. */
const reach = (bits: number): number => (bits & 255) >> ((bits >> 8) & 7);

/** Puts matches, differences and hostile neighbours on a background. Positions count units. */
export class DataDrawer {
  tile: Tile;
  needle = 0;
  private phase = 0;
  /** What may lie around a buffer: a terminator, the needle, the background, or something awkward. */
  private readonly around = new Int32Array(8);
  private readonly flips = new Int32Array(8);
  private readonly random: Random;
  private readonly palette: Palette;
  private readonly unit: number;
  private readonly mask: number;

  constructor({ unit }: Callee, random: Random, palette: Palette) {
    this.random = random;
    this.palette = palette;
    this.unit = unit;
    this.mask = unitMask(unit) | 0;
    [this.tile] = palette.tiles;
  }

  begin(isPlain: boolean): void {
    const { random, palette } = this;
    this.tile = random.pick(isPlain ? palette.varied : palette.tiles);
    this.phase = random.below(this.tile.period);
    this.seek(this.tile.needle);
    const { around } = this;
    around[4] = around[5] = around[6] = this.tile.calm;
    around[7] = this.awkward();
  }

  private seek(needle: number): void {
    this.needle = this.around[2] = this.around[3] = needle | 0;
  }

  input(content: Content): void {
    content.pattern = this.tile.pattern;
    content.phase = this.phase * this.unit;
    content.marked = 0;
  }

  output(content: Content, isPlain: boolean): void {
    const { random } = this;
    content.pattern = isPlain || !random.oneIn(16) ? this.tile.blank : random.pick(this.palette.tiles).pattern;
    content.phase = content.marked = 0;
  }

  /** Fills a set with values that the background lacks, or with one of them over and over. A member becomes the needle. */
  set(content: Content, members: number): void {
    const { random, unit } = this;
    const absent = random.oneIn(members > 64 ? 2 : 8) ? this.tile.blank : this.tile.absent;
    const period = absent.bytes.length / unit;
    const phase = random.below(period);
    content.pattern = absent;
    content.phase = phase * unit;
    content.marked = 0;
    const member = random.oneIn(4) ? members - 1 : random.below(members);
    if (members === 0) return;
    if (period === 1 && this.needle !== 0 && random.oneIn(2)) this.mark(content, member, this.needle);
    else this.seek(unitIn(absent.bytes, ((phase + member) % period) * unit, unit));
  }

  mark(content: Content, position: number, value: number): void {
    addMark(content, position * this.unit, value);
  }

  awkward(): number {
    return this.random.pick(this.palette.awkward);
  }

  /** Marks what the function looks for at a position below `length`, and perhaps nearby too. */
  matches(content: Content, role: BufferRole, position: number, length: number, isPlain: boolean): void {
    const { random } = this;
    const value = role.mostly >= 0 ? this.other(role.mostly) : this.needle;
    if (value === 0 && role.type === 'string') return;
    this.mark(content, position, value);
    for (let extra = this.extras(isPlain); extra > 0; extra--) {
      const at = position + (random.oneIn(2) ? this.stride() : -this.stride());
      // Two values that add up to nothing, or cancel under xor.
      const twin = role.mostly >= 0 && random.oneIn(2) ? -value & this.mask : value;
      if (at >= 0 && at < length) this.mark(content, at, twin);
    }
  }

  /** Makes two buffers differ, with no zero, at a position below `length`, and perhaps further on too. */
  differences(a: Content, b: Content, position: number, length: number, isPlain: boolean, mayBeZero: boolean): void {
    const { random, tile } = this;
    const own = this.palette.units[tile.start + (((this.phase + position) | 0) % tile.period)];
    const first = isPlain || random.oneIn(2) ? own : this.awkward();
    const second = mayBeZero && first !== 0 && random.oneIn(16) ? 0 : this.other(first);
    this.mark(a, position, first);
    this.mark(b, position, second);
    for (let extra = this.extras(isPlain); extra > 0; extra--) {
      const at = position + this.stride();
      const isSwapped = !random.oneIn(4);
      if (at >= length) continue;
      this.mark(a, at, isSwapped ? second : first);
      this.mark(b, at, isSwapped ? first : second);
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

  private extras(isPlain: boolean): number {
    return isPlain ? 0 : this.random.below(6) - 2;
  }

  private stride(): number {
    const { random } = this;
    const bits = random.next();
    return (bits & 0x3000) === 0 ? 1 << (bits & 7) : 1 + reach(bits);
  }

  /** A non-zero value that differs from the given one: by one bit, by one, or at random. */
  private other(value: number): number {
    const { random, unit } = this;
    const { flips } = this;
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
