import type { BufferRole } from '../contracts/roles.ts';
import { addMark, type Content, unitIn, unitMask } from '../harness/case.ts';
import type { Callee } from '../harness/subject.ts';
import type { Random } from '../random.ts';
import type { Palette, Tile } from './palette.ts';

/** Puts matches, differences and hostile neighbours on a background. Positions count units. */
export class DataDrawer {
  tile: Tile;
  needle = 0;
  private phase = 0;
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
    this.needle = this.tile.needle;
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

  /** Fills a set with values that the background lacks, and makes one of them the needle. */
  set(content: Content, members: number): void {
    const { random, unit } = this;
    const { absent } = this.tile;
    const period = absent.bytes.length / unit;
    const phase = random.below(period);
    content.pattern = absent;
    content.phase = phase * unit;
    content.marked = 0;
    const member = random.oneIn(4) ? members - 1 : random.below(members);
    if (members > 0) this.needle = unitIn(absent.bytes, ((phase + member) % period) * unit, unit);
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
    const { random, unit, tile } = this;
    const own = unitIn(tile.pattern.bytes, ((this.phase + position) % tile.period) * unit, unit);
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
    const { random } = this;
    const bits = random.next();
    content.before = this.neighbour(bits);
    content.after = this.neighbour(bits >> 3);
    if (bits & 0x40) addMark(content, -this.unit * (1 + this.reach(bits >> 16)), this.neighbour(bits >> 7));
    if (bits & 0x400) addMark(content, content.size + this.unit * this.reach(bits >> 24), this.neighbour(bits >> 11));
  }

  /** A distance of up to 255 units, often short, from eight bits and a fresh draw. */
  private reach(bits: number): number {
    return (bits & 255) >> (this.random.next() & 7);
  }

  private neighbour(bits: number): number {
    const choice = bits & 7;
    if (choice < 2) return 0;
    if (choice < 4) return this.needle | 0;
    return (choice < 7 ? this.tile.calm : this.awkward()) | 0;
  }

  private extras(isPlain: boolean): number {
    return isPlain ? 0 : this.random.below(6) - 2;
  }

  private stride(): number {
    const { random } = this;
    return random.oneIn(3) ? 1 << random.below(8) : 1 + random.smallBelow(256);
  }

  /** A non-zero value that differs from the given one: by one bit, by one, or at random. */
  private other(value: number): number {
    const { random, unit } = this;
    const choice = random.below(6);
    let other = random.next();
    if (choice < 2) other = value ^ (1 << random.below(8 * unit));
    else if (choice === 2) other = value ^ (0x80 << (8 * unit - 8));
    else if (choice === 3) other = value + (other & 2) - 1;
    else if (choice === 4) other = this.awkward();
    other &= this.mask;
    return other === 0 || other === (value | 0) ? this.other(value) : other;
  }
}
