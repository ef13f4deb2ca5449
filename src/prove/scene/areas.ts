/** What memory holds on entry. An area is a buffer, two that overlap, or the stack, at offsets from a symbolic base. */
import { xor } from '../../engines/symbolic/terms/logic.ts';
import { concat, extract } from '../../engines/symbolic/terms/slices.ts';
import { symbol, type Term } from '../../engines/symbolic/terms/term.ts';
import type { Range } from '../../x86/image.ts';
import type { Buffer, Situation } from './situation.ts';

/** A value that lies in memory from an offset on. */
export interface Piece {
  start: number;
  value: Term;
}

/** Reads across pieces. One that is read whole comes back as it was, so that a saved pointer is still a pointer. */
export function readPieces(offset: number, size: number, pieceAt: (offset: number) => Piece): Term {
  const parts: Term[] = [];
  for (let at = offset; at < offset + size; ) {
    const piece = pieceAt(at);
    const end = Math.min(offset + size, piece.start + piece.value.width / 8);
    let next = at + 1;
    while (next < end && pieceAt(next) === piece) next++;
    parts.push(extract(piece.value, 8 * (at - piece.start), 8 * (next - at)));
    at = next;
  }
  return parts.length === 1 ? parts[0] : concat(parts);
}

const AFTER_ANY_BUFFER = 2 ** 24;

export class Area {
  readonly readable: Range;
  writable: Range = { start: 0, end: 0 };
  /** The units outside `readable` that have been read, by generation and then by offset. */
  readonly surroundings: Map<number, Piece>[] = [];
  private readonly buffer: Omit<Buffer, 'units'>;
  private readonly unitSize: number;
  private readonly unitAt: (offset: number) => Term;
  private readonly pieces = new Map<number, Piece>();
  private readonly reads = new Map<number, Term>();

  constructor(buffer: Omit<Buffer, 'units'>, readable: Range, unitSize: number, unitAt: (offset: number) => Term) {
    this.buffer = buffer;
    this.readable = readable;
    this.unitSize = unitSize;
    this.unitAt = unitAt;
  }

  /** What lies around a buffer may be something that the routine writes, so it is unknown anew in each generation. */
  pieceAt(offset: number, generation: number): Piece {
    const start = offset & -this.unitSize;
    const isInside = start >= this.readable.start && start < this.readable.end;
    if (!isInside) this.surroundings[generation] ??= new Map();
    const pieces = isInside ? this.pieces : this.surroundings[generation];
    let piece = pieces.get(start);
    if (!piece) {
      piece = { start, value: isInside ? this.unitAt(start) : this.outside(start, generation) };
      pieces.set(start, piece);
    }
    return piece;
  }

  /** What a read gives in the first generation, while nothing here has been written. */
  read(offset: number, size: number): Term {
    const key = 128 * offset + size;
    let value = this.reads.get(key);
    if (!value) {
      value = readPieces(offset, size, (at) => this.pieceAt(at, 0));
      this.reads.set(key, value);
    }
    return value;
  }

  /** Those after the end are counted from it, so that buffers of all lengths share them, and what is made of them. */
  private outside(offset: number, generation: number): Term {
    const { name, relativeTo } = this.buffer;
    const { start, end } = this.readable;
    const position = offset < start ? offset : AFTER_ANY_BUFFER + offset - end;
    const unit = symbol({ name: `near ${name} ${generation}`, width: 8 * this.unitSize, position, isIncidental: true });
    return relativeTo ? xor(relativeTo, unit) : unit;
  }
}

/** Where a buffer lies: so many bytes from the base of an area. */
export interface Location {
  area: Area;
  offset: number;
}

/** One for each buffer. */
export function locate({ buffers, overlap }: Situation, unitSize: number): Location[] {
  const locations = buffers.map((buffer) => {
    const readable = { start: 0, end: buffer.units.length * unitSize };
    return { area: new Area(buffer, readable, unitSize, (offset) => buffer.units[offset / unitSize]), offset: 0 };
  });
  const written = buffers.findIndex((each) => each.writes);
  if (overlap !== undefined) {
    const [target, source] = [buffers[written], buffers[1 - written]];
    const start = Math.min(0, overlap) * unitSize;
    const end = Math.max(source.units.length, overlap + target.units.length) * unitSize;
    const unitAt = (offset: number): Term =>
      source.units[offset / unitSize] ?? target.units[offset / unitSize - overlap];
    const area = new Area(source, { start, end }, unitSize, unitAt);
    locations[written] = { area, offset: overlap * unitSize };
    locations[1 - written] = { area, offset: 0 };
  }
  for (const [index, { writes }] of buffers.entries()) {
    if (!writes) continue;
    const { area, offset } = locations[index];
    const start = offset + writes.start * unitSize;
    area.writable = { start, end: start + writes.units.length * unitSize };
  }
  return locations;
}
