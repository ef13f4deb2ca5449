import type { Heap } from '../../../engines/heap.ts';
import type { WrongByte } from '../memory.ts';
import { CHUNK, type ChunkPainter, clip } from './chunk-painter.ts';
import type { PatternedRegion } from './region.ts';

const SLOTS = 8;
/** How many chunks that are neither as they began nor as they should end are kept whole. */
const MOST_KEPT = 64;

/** A chunk that was stored to and has left the heap. Without its bytes, a wrong one cannot come back. */
type Stored = 'right' | { wrong: WrongByte; bytes?: Uint8Array };

interface Slot {
  chunk: number;
  offset: number;
  isDirty: boolean;
}

/** The few chunks that are in the heap, and what became of the others. */
export class Chunks {
  /** How many have been brought in. */
  loads = 0;
  private readonly heap: Heap;
  private readonly painter: ChunkPainter;
  private readonly regions: PatternedRegion[];
  private readonly slots: Slot[];
  private readonly scratch: number;
  private readonly stored = new Map<number, Stored>();
  private kept = 0;

  /** `area` is the heap offset of room for all the slots and one more. */
  constructor(heap: Heap, painter: ChunkPainter, regions: PatternedRegion[], area: number) {
    this.heap = heap;
    this.painter = painter;
    this.regions = regions;
    this.slots = Array.from({ length: SLOTS }, (_, slot) => ({
      chunk: -1,
      offset: area + slot * CHUNK,
      isDirty: false,
    }));
    this.scratch = area + SLOTS * CHUNK;
  }

  has(chunk: number): boolean {
    return this.slots.some((slot) => slot.chunk === chunk);
  }

  isLost(chunk: number): boolean {
    const stored = this.stored.get(chunk);
    return typeof stored === 'object' && !stored.bytes;
  }

  /** The heap offset of a chunk. To make room for it, the one that was used longest ago leaves. */
  offsetOf(chunk: number, write: boolean): number {
    const { slots } = this;
    const [slot] = slots.splice(
      Math.max(
        0,
        slots.findIndex((each) => each.chunk === chunk),
      ),
      1,
    );
    slots.push(slot);
    if (slot.chunk !== chunk) {
      this.store(slot);
      slot.chunk = chunk;
      this.load(slot);
    }
    slot.isDirty ||= write;
    return slot.offset;
  }

  /** Once the call has ended. */
  firstWrongByte(): WrongByte | undefined {
    for (const slot of this.slots) this.store(slot);
    const [slot] = this.slots;
    slot.chunk = -1;
    for (const { address, writableStart, writableSize } of this.regions) {
      const start = address + writableStart;
      for (let chunk = start - (start % CHUNK); chunk < address + writableSize && writableSize > 0; chunk += CHUNK) {
        const stored = this.stored.get(chunk);
        if (stored === 'right') continue;
        if (!stored) this.painter.before(chunk, slot.offset);
        const wrong = stored?.wrong ?? this.wrongByteIn(chunk, slot.offset, true);
        if (wrong) return wrong;
      }
    }
    return undefined;
  }

  private load({ chunk, offset }: Slot): void {
    const stored = this.stored.get(chunk);
    this.loads++;
    if (!stored) this.painter.before(chunk, offset);
    else if (stored === 'right') this.painter.after(chunk, offset);
    else this.heap.bytes.set(stored.bytes as Uint8Array, offset);
  }

  private store(slot: Slot): void {
    const { chunk, offset, isDirty } = slot;
    if (!isDirty) return;
    slot.isDirty = false;
    if (typeof this.stored.get(chunk) === 'object') this.kept--;
    const wrong = this.wrongByteIn(chunk, offset, false);
    const isKept = wrong !== undefined && this.kept < MOST_KEPT;
    if (isKept) this.kept++;
    this.stored.set(
      chunk,
      wrong ? { wrong, bytes: isKept ? this.heap.bytes.slice(offset, offset + CHUNK) : undefined } : 'right',
    );
  }

  private wrongByteIn(chunk: number, offset: number, isUnwritten: boolean): WrongByte | undefined {
    const { heap, scratch } = this;
    let wrong: WrongByte | undefined;
    this.painter.after(chunk, scratch);
    for (const { address, writableStart, writableSize } of this.regions) {
      clip(chunk, address + writableStart, address + writableSize, (start, end) => {
        const from = start - chunk;
        const at = from + heap.kernels.mismatch(offset + from, scratch + from, end - start);
        if (chunk + at === end) return;
        wrong ??= {
          address: chunk + at,
          value: heap.bytes[offset + at],
          expected: heap.bytes[scratch + at],
          isUnwritten,
        };
      });
    }
    return wrong;
  }
}
