/**
 * A situation is a set of calls that share their sizes and their kind of outcome, such as "memchr finds c at index 5".
 * All else in it is a symbol.
 */
import { constant, symbol, type Term, type Unknown } from '../../engines/symbolic/terms/term.ts';
import type { Bits } from '../../x86/registers.ts';

export interface Buffer {
  /** Names its symbols. */
  name: string;
  /** Every unit that may be read, as it is on entry. */
  units: Term[];
  /** The units that may be written, from an index, as they must end up. */
  writes?: {
    start: number;
    units: Term[];
    /** For each, whether it must. Without this, all must. */
    matters?: Term[];
  };
  /** The units around it are written as this value xor a symbol. They can still be anything. */
  relativeTo?: Term;
  /** It is a string that may go on: a later unit may be read if none before it is zero, and it is below any limit. */
  continues?: { limit: Term | undefined };
}

/** A term that may depend on the buffers' addresses. */
export type Placed<T = Term> = (addresses: Term[]) => T;

export interface Situation {
  /** These two lists are in the order of the signature. A `char` is one unit wide, and an `end` counts units. */
  buffers: Buffer[];
  scalars: Term[];
  /** What the block that it returns must hold. The block's address follows those of the buffers. */
  block?: Term[];
  /** For a sign or a status, any right value. Missing if there is none to judge. */
  result?: Placed;
  /** What else is true of these calls. */
  assumptions?: Placed<Term[]>;
  /** The buffer that is written starts so many units after the other. Without this, nothing written is in another buffer. */
  overlap?: number;
  /** Why these calls could not be stated. There is then nothing else to it. */
  obstacle?: string;
}

/** From `start`, up to but not including `end`. */
export const range = (start: number, end: number): number[] =>
  Array.from({ length: Math.max(0, end - start) }, (_, index) => start + index);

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

  char(facts?: Facts): Term {
    return symbol({ name: 'c', width: 8 * this.unitSize, ...facts });
  }

  size(value: number): Term {
    return constant(value, this.bits);
  }

  anySize(name: string, facts?: Facts): Term {
    return symbol({ name, width: this.bits, ...facts });
  }
}
