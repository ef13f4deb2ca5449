/** A twin's memory along some paths that have met: its buffers and its stack. */

import { equal } from '../../engines/symbolic/terms/comparisons.ts';
import { choose, or } from '../../engines/symbolic/terms/logic.ts';
import { add, distance, plus, subtract } from '../../engines/symbolic/terms/sums.ts';
import { constant, FALSE, symbol, type Term } from '../../engines/symbolic/terms/term.ts';
import type { Bits } from '../../x86/registers.ts';
import { Suspicion } from '../paths/endings.ts';
import { openBits, tableEntry } from '../paths/pointers.ts';
import { type Piece, readPieces } from '../scene/areas.ts';
import type { StaticData } from '../scene/statics.ts';

export interface TwinBuffer {
  address: Term;
  units: Term[];
  writable: boolean;
}

/** All that the paths of one call share. */
export interface Setting {
  buffers: TwinBuffer[];
  statics: StaticData;
  /** The addresses of the stack. */
  stack: { start: number; end: number };
}

/** A table or a buffer is read whole where the index is unknown, so the index may have only so many unknown bits. */
const INDEX_BITS = 9;
/** Each buffer's bytes have places below 0, apart from each other and from any address. */
const SPAN = 2 ** 24;
const placeOf = (buffer: number): number => -(buffer + 1) * SPAN;

/** `a` where the condition holds. A count or a pointer stays a sum, so that its bounds stay known. */
export function merged(condition: Term, a: Term, b: Term): Term {
  if (a === b) return a;
  const step = a.isConstant && b.isConstant ? b.value - a.value : distance(a, b);
  if (step === undefined || a.width < 32) return choose(condition, a, b);
  const [signed, zero] = [BigInt.asIntN(a.width, step), constant(0, a.width)];
  return signed > 0n
    ? add(a, choose(condition, zero, constant(signed, a.width)))
    : add(b, choose(condition, constant(-signed, a.width), zero));
}

export class TwinMemory {
  /** A bit for each byte of the buffers that has been read, and how many are set. */
  read = 0n;
  progress = 0;
  readonly bits: Bits;
  private readonly setting: Setting;
  private written = new Map<number, Piece>();
  /** For each byte of a buffer, whether it has been stored to. */
  private stored = new Map<number, Term>();

  constructor(setting: Setting, bits: Bits) {
    this.bits = bits;
    this.setting = setting;
  }

  copy(): TwinMemory {
    const { read, progress, written, stored } = this;
    return Object.assign(new TwinMemory(this.setting, this.bits), {
      read,
      progress,
      written: new Map(written),
      stored: new Map(stored),
    });
  }

  load(address: Term, size: number): Term {
    const { start, index } = this.resolve(address, size, false);
    return tableEntry(index, (value) => this.loadAt(start + value, size));
  }

  store(address: Term, data: Term): void {
    const size = data.width / 8;
    const { start, index } = this.resolve(address, size, true);
    for (let value = Number(index.min); value <= index.max; value++) {
      const isChosen = equal(index, constant(value, index.width));
      const piece = { start: start + value, value: choose(isChosen, data, this.contents(start + value, size)) };
      for (let at = piece.start; at < piece.start + size; at++) {
        this.written.set(at, piece);
        if (at < 0) this.stored.set(at, or(isChosen, this.stored.get(at) ?? FALSE));
      }
    }
  }

  /** What a byte of a buffer holds now, and whether it has been stored to. */
  byteOf(buffer: number, offset: number): { value: Term; isStored: Term } {
    const place = placeOf(buffer) + offset;
    return { value: this.contents(place, 1), isStored: this.stored.get(place) ?? FALSE };
  }

  /** Becomes itself where the condition holds, and else the other. */
  merge(condition: Term, other: TwinMemory): void {
    const written = new Map<number, Piece>();
    for (const at of new Set([...this.written.keys(), ...other.written.keys()])) {
      const [a, b] = [this.pieceAt(at), other.pieceAt(at)];
      const isAlike = a.start === b.start && a.value.width === b.value.width;
      if (a === b) written.set(at, a);
      else if (!isAlike)
        written.set(at, { start: at, value: choose(condition, this.contents(at, 1), other.contents(at, 1)) });
      else {
        const [value, before] = [merged(condition, a.value, b.value), written.get(at - 1)];
        written.set(at, before?.value === value && before.start === a.start ? before : { start: a.start, value });
      }
    }
    this.written = written;
    for (const at of new Set([...this.stored.keys(), ...other.stored.keys()]))
      this.stored.set(at, choose(condition, this.stored.get(at) ?? FALSE, other.stored.get(at) ?? FALSE));
  }

  private pieceAt(place: number): Piece {
    const written = this.written.get(place);
    if (written) return written;
    if (place >= 0) return { start: place, value: symbol({ name: "the twin's stack", width: 8, position: place }) };
    const buffer = Math.ceil(-place / SPAN) - 1;
    return { start: place, value: this.setting.buffers[buffer].units[place - placeOf(buffer)] };
  }

  private contents(place: number, size: number): Term {
    return readPieces(place, size, (at) => this.pieceAt(at));
  }

  private loadAt(place: number, size: number): Term {
    if (place >= 0 && !this.isOnStack(place, size)) {
      const value = this.setting.statics.read(place, size);
      if (value instanceof Suspicion) throw value;
      return value;
    }
    for (let at = place; at < Math.min(0, place + size); at++) {
      const buffer = Math.ceil(-at / SPAN) - 1;
      const bit = 1n << BigInt((at - placeOf(buffer)) * this.setting.buffers.length + buffer);
      this.progress += Number((this.read & bit) === 0n);
      this.read |= bit;
    }
    return this.contents(place, size);
  }

  private isOnStack(address: number, size: number): boolean {
    const { start, end } = this.setting.stack;
    return address >= start && address + size <= end;
  }

  /** A place, and a small term that is added to it. */
  private resolve(address: Term, size: number, write: boolean): { start: number; index: Term } {
    for (const [buffer, { address: base, units, writable }] of this.setting.buffers.entries()) {
      const index = subtract(address, base);
      const isInside = index.max + BigInt(size) <= units.length && (writable || !write);
      if (isInside && openBits(index).length <= INDEX_BITS) return { start: placeOf(buffer), index };
    }
    const start = Number(address.operator === 'sum' ? address.value : address.bits);
    const index = plus(address, -start);
    const isSmall = index.max < SPAN && openBits(index).length <= INDEX_BITS;
    if (isSmall && (!write || this.isOnStack(start, Number(index.max) + size))) return { start, index };
    throw new Suspicion(`it cannot be shown to ${write ? 'write' : 'read'} only inside its buffers`);
  }
}
