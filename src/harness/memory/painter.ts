import type { Content, Pattern } from '../../contracts/case.ts';
import type { Roles } from '../../contracts/roles.ts';
import type { Heap } from '../../engines/heap.ts';
import { PAGE } from '../../x86/image.ts';

const STORE_SIZE = 2 << 20;
const LONGEST_STORED = 4096;
/** Most buffers are shorter than this, and so take one copy. */
const LEAST_SPAN = 320;

let owners = 0;

/** The buffers' indices. Outputs come first, so that where buffers overlap, the input's bytes win. */
export function paintOrderOf({ buffers }: Roles): number[] {
  const rank = (index: number): number => Number(buffers[index].type !== 'output');
  return [...buffers.keys()].sort((a, b) => rank(a) - rank(b));
}

/** Writes a case's bytes into the heap. */
export class Painter {
  private readonly heap: Heap;
  private readonly unit: number;
  /** A unit times this fills four bytes. */
  private readonly spread: number;
  private readonly store: number;
  private used = 0;
  private owner = ++owners;

  constructor(heap: Heap, unit: number) {
    this.heap = heap;
    this.unit = unit;
    this.spread = unit === 4 ? 1 : unit === 2 ? 0x0001_0001 : 0x0101_0101;
    this.store = heap.allocate(STORE_SIZE);
  }

  put(offset: number, value: number): void {
    const { heap, unit } = this;
    if (unit === 1) heap.bytes[offset] = value;
    else if (unit === 2) heap.view.setUint16(offset, value, true);
    else heap.view.setInt32(offset, value, true);
  }

  fill(offset: number, value: number, size: number): void {
    this.heap.kernels.fill(offset, Math.imul(value, this.spread), size);
  }

  /** Paints a buffer that lies alone, and whole STRIDEs on either side of it. */
  whole(content: Content, offset: number, below: number, above: number): void {
    const { size, pattern, before, after } = content;
    if (pattern.owner === this.owner || this.keep(pattern)) {
      const { spread } = this;
      this.heap.kernels.paint(
        offset,
        pattern.offset + content.phase,
        pattern.span,
        size,
        Math.imul(before, spread),
        below,
        Math.imul(after, spread),
        above,
      );
      // Marks beyond the margins do no harm, and testing for them would be slow.
      this.marks(content, offset, -PAGE, size + PAGE);
      return;
    }
    this.inside(content, offset);
    this.outside(content, offset, -below, 0);
    this.outside(content, offset, size, size + above);
  }

  /** Paints the buffer itself, which starts at that heap offset. */
  inside(content: Content, offset: number): void {
    const { size, pattern, phase } = content;
    if (size === 0) return;
    const { kernels } = this.heap;
    const span = pattern.owner === this.owner || this.keep(pattern) ? pattern.span : 0;
    if (span > 0) kernels.copy(offset, pattern.offset + phase, Math.min(size, span));
    for (let done = span || this.paintOnce(content, offset); done < size; done *= 2) {
      kernels.copy(offset + done, offset, Math.min(done, size - done));
    }
    this.marks(content, offset, 0, size);
  }

  /** Paints from `start` to `end`, counted from the buffer: a range wholly before it, or wholly after it. */
  outside(content: Content, offset: number, start: number, end: number): void {
    if (start >= end) return;
    this.fill(offset + start, start < 0 ? content.before : content.after, end - start);
    this.marks(content, offset, start, end);
  }

  private marks({ marks, marked }: Content, offset: number, start: number, end: number): void {
    for (let index = 0; index < marked; index += 2) {
      const at = marks[index];
      if (at >= start && at < end) this.put(offset + at, marks[index + 1]);
    }
  }

  private paintOnce({ pattern: { bytes }, phase, size }: Content, offset: number): number {
    const first = bytes.subarray(phase, phase + size);
    this.heap.bytes.set(first, offset);
    this.heap.bytes.set(bytes.subarray(0, Math.min(phase, size - first.length)), offset + first.length);
    return bytes.length;
  }

  private keep(pattern: Pattern): boolean {
    const { bytes } = pattern;
    if (bytes.length === 0 || bytes.length > LONGEST_STORED) return false;
    const span = (Math.ceil((LEAST_SPAN * this.unit) / bytes.length) * bytes.length) | 0;
    const size = span + bytes.length;
    if (this.used + size > STORE_SIZE) [this.used, this.owner] = [0, ++owners];
    const offset = this.store + this.used;
    this.used += size;
    this.heap.bytes.set(bytes, offset);
    for (let done = bytes.length; done < size; done *= 2) {
      this.heap.kernels.copy(offset + done, offset, Math.min(done, size - done));
    }
    pattern.owner = this.owner;
    pattern.offset = offset;
    pattern.span = span;
    return true;
  }
}
