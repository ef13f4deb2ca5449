import type { Heap } from '../../engines/heap.ts';

/** The bytes that a call has stored below the red zone, where a signal handler may overwrite them at any time. */
export class Exposure {
  private readonly heap: Heap;
  /** By heap offset, what each held before. A probe stores that again, and so keeps nothing there. */
  private readonly before = new Map<number, number>();

  constructor(heap: Heap) {
    this.heap = heap;
  }

  clear(): void {
    this.before.clear();
  }

  /** Told of a store before it happens, and of how many of its first bytes lie too low. */
  noteStore(offset: number, size: number, exposed: number): void {
    const { before, heap } = this;
    for (let at = offset; at < offset + size; at++) {
      if (at >= offset + exposed) before.delete(at);
      else if (!before.has(at)) before.set(at, heap.bytes[at]);
    }
  }

  /** Whether a load would get a value that was stored so. */
  isReadBack(offset: number, size: number): boolean {
    const { bytes } = this.heap;
    for (let at = offset; at < offset + size; at++) if ((this.before.get(at) ?? bytes[at]) !== bytes[at]) return true;
    return false;
  }
}
