/** Which blocks a program can still get at. */
import type { Heap } from '../../engines/heap.ts';
import { TWO_32 } from '../../x86/image.ts';
import type { Allocation, Allocator } from './allocator.ts';

/** Bytes in the heap. */
export interface Stretch {
  offset: number;
  size: number;
}

/** The live blocks that a pointer in these bytes leads to, directly or through other blocks. */
export function blocksReachedFrom(roots: Stretch[], allocator: Allocator, { view }: Heap): Set<Allocation> {
  const { wordSize } = allocator;
  const reached = new Set<Allocation>();
  const pending = [...roots];
  for (const { offset, size } of pending) {
    for (let at = offset; at + wordSize <= offset + size; at++) {
      const high = wordSize === 8 ? view.getUint32(at + 4, true) : 0;
      const block = allocator.liveAround(high * TWO_32 + view.getUint32(at, true));
      if (!block || reached.has(block)) continue;
      reached.add(block);
      pending.push({ offset: allocator.offsetOf(block.address), size: block.size });
    }
  }
  return reached;
}
