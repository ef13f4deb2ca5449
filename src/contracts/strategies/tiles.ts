/** A tile is a background for a buffer, with the values that go with it. */
import { Random } from '../../random.ts';
import { FILLER, type Pattern, patternOf, repeatedByte, unitMask, unitsToBytes } from '../case.ts';
import type { Signature } from '../roles.ts';
import { CASE_BIT, CASE_EDGES, isLetter, toLower } from './letters.ts';
import { ABSENT, LETTERS } from './text.ts';

export interface Tile {
  /** Its place in the palette. */
  index: number;
  pattern: Pattern;
  /** For a second input: the same, but if `isFolded`, with the case of some letters changed. */
  twin: Pattern;
  isFolded: boolean;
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
}

export type Units = Uint8Array | Uint16Array | Uint32Array;

export const TILES = 768;
/** So many have all bits clear or all set, as much real memory does. */
const UNIFORM_TILES = 24;
const AWKWARD_BYTES = [0x01, 0x01, 0x7f, 0x80, 0x80, 0x81, 0xfe, 0xff, 0xff, 0x02];
const WIDE_PARTS = [0, 0, 0, 0, 0x01, 0x7f, 0x80, 0xff, 0x61];
/** Primes, so that no pattern keeps step with a vector. */
const PERIODS = [1, 2, 3, 5, 7, 13, 31, 61, 61, 127, 127, 251];
const VARIED_PERIOD = 251;

/** The usable values in a random order, each with another low byte. */
export function distinctValues(random: Random, unit: number, isUsable: (value: number) => boolean): number[] {
  const values: number[] = [];
  for (let byte = 0; byte < 256; byte++) {
    const value = ((byte | (random.oneIn(2) ? random.next() << 8 : 0)) & unitMask(unit)) >>> 0;
    if (!isUsable(value)) continue;
    const place = random.below(values.length + 1);
    values.push(values[place]);
    values[place] = value;
  }
  return values;
}

export class TileMaker {
  readonly random: Random;
  readonly units: Units;
  private used = 0;
  private readonly signature: Signature;
  private readonly constants: readonly number[];
  private readonly allowsZero: boolean;
  private readonly mostly: number;

  constructor(signature: Signature, seed: number, constants: readonly number[]) {
    const { buffers } = signature.roles;
    this.signature = signature;
    this.constants = constants;
    this.random = new Random(seed);
    this.units = new (signature.unit === 1 ? Uint8Array : signature.unit === 2 ? Uint16Array : Uint32Array)(
      (TILES + 1) * VARIED_PERIOD,
    );
    this.allowsZero = buffers.every((each) => each.type !== 'string');
    this.mostly = Math.max(...buffers.map((each) => each.mostly));
  }

  private cut(value: number): number {
    return (value & unitMask(this.signature.unit)) >>> 0;
  }

  awkward(): number {
    const { random } = this;
    if (this.signature.unit === 1) return random.pick(AWKWARD_BYTES);
    const parts = Array.from({ length: this.signature.unit }, () => random.pick(WIDE_PARTS));
    return parts.reduce((value, part) => value * 256 + part) || this.awkward();
  }

  /** The first 256 tiles have every needle once. */
  private needle(index: number): number {
    const { contract, unit } = this.signature;
    const { random } = this;
    if (contract.seeks?.length && !random.oneIn(4)) return this.cut(random.pick(contract.seeks));
    if (index < 256) return index;
    if (random.oneIn(8)) return 0;
    return random.oneIn(2) ? this.awkward() : unit === 1 ? 0x41 + random.below(58) : this.cut(random.next());
  }

  make(index: number, isVaried: boolean, isFolded: boolean): Tile {
    const needle = this.needle(index);
    const { random } = this;
    const { unit, roles } = this.signature;
    const blank = this.cut(random.oneIn(2) ? needle ^ 0x55 : random.next()) || 0x55;
    const isUsable = (value: number): boolean =>
      (isFolded ? toLower(value) !== toLower(needle) : value !== needle) &&
      value !== blank &&
      (value !== 0 || this.allowsZero);
    let values = isVaried
      ? distinctValues(random, unit, isUsable).slice(0, VARIED_PERIOD)
      : this.values(needle, isFolded, isUsable);
    const uniform = this.cut(index & 1 ? -1 : 0);
    if (!isVaried && index >= TILES - UNIFORM_TILES && isUsable(uniform)) values = [uniform];
    if (this.mostly >= 0 && (isVaried || !random.oneIn(16))) values = [this.cut(this.mostly)];
    const [calm] = values;
    const mayBeDense =
      roles.buffers.every((each) => each.until < 0 && each.set === false) && (needle !== 0 || this.allowsZero);
    if (mayBeDense && this.mostly < 0 && !isVaried && random.oneIn(12)) {
      values = values.map((value) => (random.oneIn(3) ? value : needle));
    }
    return this.tile(index, values, isFolded, { needle, calm, blank: blank === needle ? blank ^ 0x30 || 1 : blank });
  }

  makeExact(index: number, isFolded: boolean): Tile {
    const { contract, unit } = this.signature;
    const { seeks = [] } = contract;
    const needle = this.cut(seeks.find((value) => value !== 0 || this.allowsZero) ?? ABSENT[0]);
    const letters = LETTERS.filter((value) => !seeks.includes(value));
    const values = this.mostly >= 0 ? [this.cut(this.mostly)] : letters.length > 0 ? letters : [FILLER];
    return this.tile(index, values, isFolded, { needle, calm: values[0], blank: repeatedByte(FILLER, unit) });
  }

  private tile(
    index: number,
    values: number[],
    isFolded: boolean,
    { needle, calm, blank }: Record<'needle' | 'calm' | 'blank', number>,
  ): Tile {
    const { random } = this;
    const { unit } = this.signature;
    const [pattern, blanks] = [values, [blank]].map((units) => patternOf(unitsToBytes(units, unit)));
    const recased = (value: number): number => (isLetter(value) && !random.oneIn(4) ? value ^ CASE_BIT : value);
    const twin = isFolded ? patternOf(unitsToBytes(values.map(recased), unit)) : pattern;
    const start = this.used;
    this.units.set(values, start);
    this.used += values.length;
    return { index, pattern, twin, isFolded, period: values.length, start, needle, calm, blank: blanks };
  }

  private values(needle: number, isFolded: boolean, isUsable: (value: number) => boolean): number[] {
    const next = isFolded && !this.random.oneIn(4) ? this.letterStyle() : this.style(needle);
    const period = this.random.pick(PERIODS);
    const values: number[] = [];
    for (let tries = 0; values.length < period; tries++) {
      const value = this.cut(tries < 4 * period ? next() : this.random.next());
      if (isUsable(value)) values.push(value);
    }
    return values;
  }

  private letterStyle(): () => number {
    const { random } = this;
    const edges = random.below(4);
    return () =>
      random.below(3) < edges ? random.pick(CASE_EDGES) : 0x41 + random.below(26) + CASE_BIT * random.below(2);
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
      () => random.next() | (0x80 << (8 * this.signature.unit - 8)),
      () => this.awkward(),
      () => this.awkward(),
      () => (random.oneIn(8) ? this.awkward() : letter()),
      () => (random.oneIn(2) ? 0 : this.awkward()),
      // A search turns the needle into zero, and so turns these into awkward values.
      () => needle ^ this.awkward(),
      () => needle + random.pick([-1, 1]),
      () =>
        (this.signature.unit === 1 ? constant >>> (8 * turn++) : constant) +
        (random.oneIn(16) ? random.pick([-1, 1]) : 0),
    ]);
  }
}
