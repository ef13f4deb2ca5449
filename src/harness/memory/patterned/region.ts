import { type Content, marksOf, unitMask } from '../../../contracts/case.ts';
import type { Span } from '../../../contracts/contract.ts';
import type { BufferRole } from '../../../contracts/roles.ts';
import { SparseUnits } from '../../../contracts/sparse.ts';
import type { Heap } from '../../../engines/heap.ts';
import { Region } from '../../reference/region.ts';
import { pageEnd, pageOffset } from '../addresses.ts';
import { MAX_HUGE_SIZE } from '../huge.ts';
import type { Painter } from '../painter.ts';

/** How many reads, searches and writes a reference may make. */
const MOST_STEPS = 1 << 16;

/** What the reference wrote from `start` to `end`, in bytes: a value, or a source's bytes from `from` on. */
export type Write = { start: number; end: number } & ({ value: number } | { source: PatternedRegion; from: number });

/** A buffer whose bytes are nowhere. The reference's reads are worked out, and its writes are listed. */
export class PatternedRegion extends Region {
  readonly content: Content;
  readonly writes: Write[] = [];
  private readonly units: SparseUnits;
  private steps = 0;

  constructor(role: BufferRole, content: Content, heap: Heap, painter: Painter, unit: number) {
    super(role, heap, painter, unit, 0);
    this.content = content;
    this.units = new SparseUnits(content, unit);
    this.address = content.address;
    this.size = content.address === 0 ? 0 : content.size;
    this.pageOffset = pageOffset(content.address);
  }

  override get room(): number {
    return pageEnd(this.address + this.extent) - this.address;
  }

  override at(index: number): number {
    this.checkReadable(index, index + 1);
    this.step();
    return this.units.at(index);
  }

  override find(value: number, count: number, from = 0): number {
    const { units } = this;
    const index = this.search(from, from + count, (at) => units.at(at) === value >>> 0);
    return index < 0 ? count : index - from;
  }

  override lastIndexOf(value: number): number {
    return this.search(this.readable - 1, -1, (at) => this.units.at(at) === value);
  }

  override findIndex(test: (value: number) => boolean): number {
    return this.search(0, this.readable, (at) => test(this.units.at(at)));
  }

  override mismatch(other: Span, fold = (value: number): number => value): number {
    const { units } = other as PatternedRegion;
    const differs = (at: number): boolean => fold(this.units.at(at)) !== fold(units.at(at));
    return this.search(0, Math.min(this.readable, other.readable), differs, units);
  }

  override set(index: number, value: number): void {
    this.fill(value, index, index + 1);
  }

  override fill(value: number, start: number, end: number): void {
    if (start < end) this.writes.push({ ...this.stretch(start, end), value: value & unitMask(this.unit) });
  }

  override copy(span: Span, count: number, to = 0, from = 0): void {
    if (count <= 0) return;
    const source = span as PatternedRegion;
    source.checkReadable(from, from + count);
    this.writes.push({ ...this.stretch(to, to + count), source, from: from * this.unit });
  }

  override keepUpTo(size: number): void {
    this.writableSize = Math.max(this.writableSize, size);
  }

  override summary(): string {
    return JSON.stringify(this.writes, (key, value) => (key === 'source' ? value.role.name : value));
  }

  /** The bytes from `start` to `end`, as a content that is small enough to paint. */
  slice(start: number, end: number): Content {
    const { content } = this;
    const marks = marksOf(content).flatMap(([offset, value]) =>
      offset >= start && offset < end ? [(offset - start) | 0, value | 0] : [],
    );
    const phase = ((content.phase + Math.max(start, 0)) % content.pattern.bytes.length) | 0;
    return { ...content, size: (end - start) | 0, phase, marks, marked: marks.length };
  }

  private stretch(start: number, end: number): { start: number; end: number } {
    this.checkWritable(start, end, MAX_HUGE_SIZE);
    this.step();
    this.keepUpTo(end * this.unit);
    return { start: start * this.unit, end: end * this.unit };
  }

  private search(...range: Parameters<SparseUnits['search']>): number {
    this.step();
    return this.units.search(...range);
  }

  private step(): void {
    this.isExhausted = ++this.steps > MOST_STEPS;
    if (this.isExhausted) throw new RangeError('the buffer is too long to take one unit at a time');
  }
}
