/** The backgrounds that a sweep fills its buffers with. */
import { type Pattern, patternOf, unitMask, unitsToBytes } from '../contracts/case.ts';
import type { Callee } from '../harness/subject.ts';
import { Random } from '../random.ts';

export interface Tile {
  pattern: Pattern;
  /** In units. */
  period: number;
  /** Where the palette's `units` has the pattern's. */
  start: number;
  /** A value to look for. The pattern lacks it, unless the tile is one of the dense ones. */
  needle: number;
  /** A value that the pattern has. */
  calm: number;
  /** One non-zero unit that is neither in the pattern nor the needle: for outputs, so that a missed store shows. */
  blank: Pattern;
  /** Non-zero values that the pattern lacks: for sets. */
  absent: Pattern;
}

export interface Palette {
  tiles: Tile[];
  /** Those in which no value comes twice in 251 units. */
  varied: Tile[];
  /** Non-zero values that upset bit tricks and signed comparisons. */
  awkward: number[];
  /** All the patterns, close together, since fetching a pattern's own bytes would miss the cache three times. */
  units: Uint8Array | Uint16Array | Uint32Array;
}

const TILES = 768;
const AWKWARD_BYTES = [0x01, 0x01, 0x7f, 0x80, 0x80, 0x81, 0xfe, 0xff, 0xff, 0x02];
const WIDE_PARTS = [0, 0, 0, 0, 0x01, 0x7f, 0x80, 0xff, 0x61];
/** Primes, so that no pattern keeps step with a vector. */
const PERIODS = [1, 2, 3, 5, 7, 13, 31, 61, 61, 127, 127, 251];
const VARIED_PERIOD = 251;

class TileMaker {
  readonly random: Random;
  readonly units: Palette['units'];
  private used = 0;
  private readonly callee: Callee;
  private readonly constants: readonly number[];
  private readonly allowsZero: boolean;
  private readonly mostly: number;

  constructor(callee: Callee, seed: number, constants: readonly number[]) {
    const { buffers } = callee.roles;
    this.callee = callee;
    this.constants = constants;
    this.random = new Random(seed);
    this.units = new (callee.unit === 1 ? Uint8Array : callee.unit === 2 ? Uint16Array : Uint32Array)(
      TILES * VARIED_PERIOD,
    );
    this.allowsZero = buffers.every((each) => each.type !== 'string');
    this.mostly = Math.max(...buffers.map((each) => each.mostly));
  }

  cut(value: number): number {
    return (value & unitMask(this.callee.unit)) >>> 0;
  }

  awkward(): number {
    const { random } = this;
    if (this.callee.unit === 1) return random.pick(AWKWARD_BYTES);
    const parts = Array.from({ length: this.callee.unit }, () => random.pick(WIDE_PARTS));
    return parts.reduce((value, part) => value * 256 + part) || this.awkward();
  }

  /** The first 256 tiles have every needle once. */
  needle(index: number): number {
    const { contract, unit } = this.callee;
    const { random } = this;
    if (contract.seeks?.length && !random.oneIn(4)) return this.cut(random.pick(contract.seeks));
    if (index < 256) return index;
    if (random.oneIn(8)) return 0;
    return random.oneIn(2) ? this.awkward() : unit === 1 ? 0x41 + random.below(58) : this.cut(random.next());
  }

  make(needle: number, isVaried: boolean): Tile {
    const { random } = this;
    const { unit, roles } = this.callee;
    const blank = this.cut(random.oneIn(2) ? needle ^ 0x55 : random.next()) || 0x55;
    const isUsable = (value: number): boolean =>
      value !== needle && value !== blank && (value !== 0 || this.allowsZero);
    let values = isVaried ? this.distinctValues(isUsable) : this.values(needle, isUsable);
    if (this.mostly >= 0 && (isVaried || !random.oneIn(16))) values = [this.cut(this.mostly)];
    const [calm] = values;
    const mayBeDense =
      roles.buffers.every((each) => each.until < 0 && !each.isSet) && (needle !== 0 || this.allowsZero);
    if (mayBeDense && this.mostly < 0 && !isVaried && random.oneIn(12)) {
      values = values.map((value) => (random.oneIn(3) ? value : needle));
    }
    const absent = roles.buffers.some((each) => each.isSet)
      ? this.distinctValues((value) => value !== 0 && !values.includes(value))
      : [];
    const [pattern, ...others] = [values, [blank === needle ? blank ^ 0x30 || 1 : blank], absent].map((units) =>
      patternOf(unitsToBytes(units, unit)),
    );
    const start = this.used;
    this.units.set(values, start);
    this.used += values.length;
    return { pattern, period: values.length, start, needle, calm, blank: others[0], absent: others[1] };
  }

  private distinctValues(isUsable: (value: number) => boolean): number[] {
    const { random } = this;
    const values: number[] = [];
    for (let byte = 0; byte < 256; byte++) {
      const value = this.cut(byte | (random.oneIn(2) ? random.next() << 8 : 0));
      if (!isUsable(value)) continue;
      const place = random.below(values.length + 1);
      values.push(values[place]);
      values[place] = value;
    }
    return values.slice(0, VARIED_PERIOD);
  }

  private values(needle: number, isUsable: (value: number) => boolean): number[] {
    const next = this.style(needle);
    const period = this.random.pick(PERIODS);
    const values: number[] = [];
    for (let tries = 0; values.length < period; tries++) {
      const value = this.cut(tries < 4 * period ? next() : this.random.next());
      if (isUsable(value)) values.push(value);
    }
    return values;
  }

  private style(needle: number): () => number {
    const { random, constants } = this;
    const letter = (): number => 0x61 + random.below(26);
    const constant = constants.length > 0 ? random.pick(constants) : 0;
    let turn = 0;
    return random.pick([
      letter,
      () => 0x20 + random.below(95),
      () => random.next(),
      () => random.next(),
      () => random.next() | (0x80 << (8 * this.callee.unit - 8)),
      () => this.awkward(),
      () => this.awkward(),
      () => (random.oneIn(8) ? this.awkward() : letter()),
      () => (random.oneIn(2) ? 0 : this.awkward()),
      // A search turns the needle into zero, and so turns these into awkward values.
      () => needle ^ this.awkward(),
      () => needle + random.pick([-1, 1]),
      () =>
        (this.callee.unit === 1 ? constant >>> (8 * turn++) : constant) + (random.oneIn(16) ? random.pick([-1, 1]) : 0),
    ]);
  }
}

/** `constants` are values that the routine compares with. */
export function paletteFor(callee: Callee, seed: number, constants: readonly number[]): Palette {
  const maker = new TileMaker(callee, seed, constants);
  // A misplaced byte shows only if its neighbours differ from it.
  const variedShare = callee.roles.buffers.some((each) => each.writable) ? 2 : 8;
  const awkward = Array.from({ length: 64 }, () => maker.awkward());
  const palette: Palette = { tiles: [], varied: [], awkward, units: maker.units };
  for (let index = 0; index < TILES; index++) {
    const isVaried = maker.random.oneIn(variedShare);
    palette.tiles.push(maker.make(maker.needle(index), isVaried));
    if (isVaried) palette.varied.push(palette.tiles[index]);
  }
  return palette;
}
