/**
 * A situation is a set of calls that share their sizes and their kind of outcome, such as "memchr finds c at index 5".
 * All else in it is a symbol. A function's statement lists situations that together hold every valid call of a length.
 */
import { xor } from '../../engines/symbolic/terms/logic.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import { constant, symbol, type Term, type Unknown } from '../../engines/symbolic/terms/term.ts';
import type { Bits } from '../../x86/registers.ts';

export interface Buffer {
  /** Names its symbols. */
  name: string;
  /** Every unit that may be read, as it is on entry. */
  units: Term[];
  /** The units that may be written, from an index, as they must end up. */
  writes?: { start: number; units: Term[] };
  /** The units around it are written as this value xor a symbol. They can still be anything. */
  relativeTo?: Term;
}

/** A term that may depend on the buffers' addresses. */
export type Placed<T = Term> = (addresses: Term[]) => T;

export interface Situation {
  /** These two lists are in the order of the signature. A `char` is one unit wide, and an `end` counts units. */
  buffers: Buffer[];
  scalars: Term[];
  /** For a sign or a status, any right value. Missing if there is none to judge. */
  result?: Placed;
  /** What else is true of these calls. */
  assumptions?: Placed<Term[]>;
  /** The buffer that is written starts so many units after the other. Without this, nothing written is in another buffer. */
  overlap?: number;
}

/**
 * Some of the calls of one length. `broader` holds them all and calls of other lengths too. It is the same at every
 * length for the part at one index, so if it can be proved, that is done once. It may hold calls that are not valid.
 */
export interface Part {
  situations(): Iterable<Situation>;
  broader?(): Situation;
}

export interface Statement {
  parts(length: number, inputs: Inputs): Iterable<Part>;
  /** The same calls with no split by content, for a proof of constant time. Missing if the content decides the length. */
  unsplit?(length: number, inputs: Inputs): Iterable<Part>;
}

export type Statements = Record<string, Statement>;

export const part = (situation: () => Situation): Part => ({ situations: () => [situation()] });

/** From `start`, up to but not including `end`. */
export const range = (start: number, end: number): number[] =>
  Array.from({ length: Math.max(0, end - start) }, (_, index) => start + index);

/** Every pair of lengths from `least` up whose greater is `length`. */
export const pairsUpTo = (length: number, least = 0): [number, number][] => [
  ...range(least, length).flatMap((other): [number, number][] => [
    [length, other],
    [other, length],
  ]),
  [length, length],
];

type Facts = Pick<Unknown, 'min' | 'max' | 'avoids'>;
export const NOT_ZERO: Facts = { min: 1n };

/** Makes the symbols and constants of situations, for one size of unit and of pointer. */
export class Inputs {
  /** In bytes. */
  readonly unitSize: number;
  readonly bits: Bits;
  readonly zero: Term;
  /** Units with the same facts, from index 0. Most situations use the same few rows. */
  private readonly rows = new Map<string, Term[]>();

  constructor(unitSize: number, bits: Bits) {
    this.unitSize = unitSize;
    this.bits = bits;
    this.zero = constant(0, 8 * unitSize);
  }

  unit(name: string, index: number, facts?: Facts): Term {
    const { unitSize } = this;
    return symbol({ name: `${name}[${index}]`, width: 8 * unitSize, position: index * unitSize, ...facts });
  }

  units(name: string, start: number, end: number, facts?: Facts): Term[] {
    const key = `${name} ${facts?.min} ${facts?.max} ${facts?.avoids?.map((each) => each.id)}`;
    const row = this.rows.get(key) ?? [];
    this.rows.set(key, row);
    while (row.length < end) row.push(this.unit(name, row.length, facts));
    return row.slice(start, end);
  }

  /** Units that differ from c. As c xor a symbol, they need no fact about c, and code that xors with c cancels it. */
  others(name: string, start: number, end: number, c: Term): Term[] {
    return this.units(name, start, end, NOT_ZERO).map((unit) => xor(c, unit));
  }

  /** So many units of any value. */
  block(name: string, length: number): Buffer {
    return { name, units: this.units(name, 0, length) };
  }

  /** So many units that are not zero, and then a terminator unless a limit ends it first. */
  string(name: string, length: number, isTerminated = true): Buffer {
    return { name, units: [...this.units(name, 0, length, NOT_ZERO), ...(isTerminated ? [this.zero] : [])] };
  }

  /** A buffer that must come to hold these units. */
  output(units: Term[]): Buffer {
    return { ...this.block('d', units.length), writes: { start: 0, units } };
  }

  char(facts?: Facts): Term {
    return symbol({ name: 'c', width: 8 * this.unitSize, ...facts });
  }

  size(value: number): Term {
    return constant(value, this.bits);
  }

  anySize(name: string, facts?: Facts): Term {
    return symbol({ name, width: this.bits, ...facts });
  }

  /** A limit that lets a function go on past `length` units if the data does, or else that ends it there. */
  limit(length: number, isBeyond: boolean): Term {
    return isBeyond ? this.anySize('n', { min: BigInt(length + 1) }) : this.size(length);
  }

  /** The address of a unit of the first buffer, or NULL for an index of -1. */
  pointer(index: number): Placed {
    return ([start]) => (index < 0 ? this.size(0) : plus(start, index * this.unitSize));
  }
}

export const int = (value: number): Term => constant(value, 32);
