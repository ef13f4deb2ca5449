import { unitIn } from '../../contracts/case.ts';
import type { Span } from '../../contracts/contract.ts';
import { type BufferRole, mayGrow } from '../../contracts/roles.ts';
import type { Heap } from '../../engines/heap.ts';
import { PAGE } from '../../x86/image.ts';
import { MAX_BUFFER_SIZE } from '../memory/addresses.ts';
import type { Painter } from '../memory/painter.ts';

/** Thrown when a reference goes outside a buffer. */
export class OutOfBounds extends Error {}

/** One buffer of the call in hand: where it lies, how much of it may be touched, and what it should come to hold. */
export class Region implements Span {
  readonly role: BufferRole;
  address = 0;
  length = 0;
  readable = 0;
  /** The rest count bytes. */
  size = 0;
  offset = 0;
  /** Stores may lie from `writableStart` up to `writableSize`, both counted from the buffer's start. */
  writableStart = 0;
  writableSize = 0;
  /** How much may be read: the readable bytes or the writable ones. */
  extent = 0;
  /** How far into its page it starts. */
  pageOffset = 0;
  /** How much is painted on either side. */
  paintedBefore = 0;
  paintedAfter = 0;
  /** The furthest that any call so far has read on either side. */
  reachBefore = 0;
  reachAfter = 0;
  /** The reference has gone one unit at a time through a buffer that is too large for that. */
  isExhausted = false;
  /** The heap offset of the bytes that the reference wrote. */
  readonly expected: number;
  private readonly heap: Heap;
  private readonly painter: Painter;
  protected readonly unit: number;

  constructor(
    role: BufferRole,
    heap: Heap,
    painter: Painter,
    unit: number,
    expected = role.writable ? heap.allocate(MAX_BUFFER_SIZE) : 0,
  ) {
    this.role = role;
    this.heap = heap;
    this.painter = painter;
    this.unit = unit;
    this.expected = expected;
  }

  /** The end of its pages, from its start. With nothing to read, a page's first byte may be one past an object's end. */
  get room(): number {
    return ((this.pageOffset + this.extent + PAGE - 1) & -PAGE) - this.pageOffset;
  }

  /** The pages that exist for its sake. */
  get low(): number {
    return this.address - this.pageOffset;
  }

  get high(): number {
    return this.address + this.room;
  }

  *[Symbol.iterator](): Iterator<number> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  at(index: number): number {
    this.checkReadable(index, index + 1);
    return unitIn(this.heap.bytes, this.offset + index * this.unit, this.unit);
  }

  pointer(index: number): number {
    return index < 0 ? 0 : this.address + index * this.unit;
  }

  indexOf(value: number, from = 0): number {
    if (!(from >= 0)) this.refuse('reads', from);
    const index = from < this.readable ? from + this.find(value, this.readable - from, from) : from;
    return index < this.readable ? index : -1;
  }

  /** How far past `from` the value lies, among `count` units; or `count`. */
  find(value: number, count: number, from = 0): number {
    const { unit } = this;
    const offset = this.offset + from * unit;
    const { kernels } = this.heap;
    if (unit === 1) return value >>> 8 === 0 ? kernels.find1(offset, value, count) : count;
    return unit === 4 ? kernels.find4(offset, value, 4 * count) >> 2 : kernels.find2(offset, value, 2 * count) >> 1;
  }

  lastIndexOf(value: number): number {
    const { unit, offset } = this;
    const { bytes } = this.heap;
    let index = this.readable - 1;
    while (index >= 0 && unitIn(bytes, offset + index * unit, unit) !== value) index--;
    return index;
  }

  findIndex(test: (value: number) => boolean): number {
    const { unit, offset, readable } = this;
    const { bytes } = this.heap;
    for (let index = 0; index < readable; index++) if (test(unitIn(bytes, offset + index * unit, unit))) return index;
    return -1;
  }

  mismatch(other: Span, fold?: (value: number) => number): number {
    if (fold) return this.foldedMismatch(other as Region, fold);
    const size = Math.min(this.readable, other.readable) * this.unit;
    const at = this.heap.kernels.mismatch(this.offset, (other as Region).offset, size);
    return at < size ? (at / this.unit) | 0 : -1;
  }

  overlaps(other: Span, count: number): boolean {
    return Math.abs(this.address - other.address) < count * this.unit;
  }

  set(index: number, value: number): void {
    this.painter.put(this.claim(index, index + 1), value);
  }

  fill(value: number, start: number, end: number): void {
    if (start < end)
      this.painter.fill(this.claim(start, end), value & (-1 >>> (32 - 8 * this.unit)), (end - start) * this.unit);
  }

  copy(source: Span, count: number, to = 0, from = 0): void {
    if (count <= 0) return;
    (source as Region).checkReadable(from, from + count);
    const start = (source as Region).offset + from * this.unit;
    this.heap.kernels.copy(this.claim(to, to + count), start, count * this.unit);
  }

  /** What the reference wrote, in brief. */
  summary(): string {
    const written = this.heap.bytes.subarray(this.expected, this.expected + this.writableSize);
    let sum = 0;
    for (let at = 0; at < written.length; at++) sum = (Math.imul(sum, 31) + written[at]) | 0;
    return `${written.length} ${sum}`;
  }

  /** Makes the bytes up to `size` writable. Those that the reference does not write must keep their values. */
  keepUpTo(size: number): void {
    const from = this.writableSize;
    if (size <= from) return;
    this.heap.kernels.copy(this.expected + from, this.offset + from, size - from);
    this.writableSize = size;
  }

  protected checkReadable(start: number, end: number): void {
    if (!(start >= 0 && end <= this.readable)) this.refuse('reads', start < 0 ? start : end - 1);
  }

  /** An output, or a string that is appended to, may grow to `most` bytes. */
  protected checkWritable(start: number, end: number, most: number): void {
    const { unit, role } = this;
    const room = mayGrow(role) ? most / unit : this.readable;
    const isTooEarly = !(start * unit >= this.writableStart);
    if (!role.writable || isTooEarly || !(end <= room)) this.refuse('writes', isTooEarly ? start : end - 1);
  }

  private foldedMismatch(other: Region, fold: (value: number) => number): number {
    const { unit, offset } = this;
    const { bytes } = this.heap;
    const size = Math.min(this.readable, other.readable) * unit;
    for (let at = 0; at < size; at += unit) {
      if (fold(unitIn(bytes, offset + at, unit)) !== fold(unitIn(bytes, other.offset + at, unit))) return at / unit;
    }
    return -1;
  }

  /** The heap offset at which the reference may write these units. */
  private claim(start: number, end: number): number {
    const { unit } = this;
    this.checkWritable(start, end, MAX_BUFFER_SIZE);
    this.keepUpTo(start * unit);
    if (end * unit > this.writableSize) this.writableSize = end * unit;
    return this.expected + start * unit;
  }

  private refuse(verb: string, index: number): never {
    throw new OutOfBounds(`${verb} ${this.role.name}[${index}]`);
  }
}
