import { type Case, scalarAt } from '../../contracts/case.ts';
import type { Harness } from '../harness.ts';
import { POOL_SIZE } from '../memory/addresses.ts';
import type { Region } from '../reference/region.ts';
import type { Allocation } from './allocator.ts';
import type { Misuse } from './stand-ins.ts';

/** What one call did with the C library. Plain data. */
export interface LibraryUse {
  /** The names of the stand-ins that it called. */
  called: string[];
  misuse: Misuse | undefined;
  blocks: Allocation[];
  /** Whether an allocation gave NULL. */
  hasFailed: boolean;
  /** The size of one that did so only because it was too large, or 0. */
  refusedSize: number;
  /** For a function that returns a block: what that should start with, and all of the one that it did return. */
  wanted: Uint8Array | undefined;
  returned: Uint8Array | undefined;
}

/**
 * A routine that asks for an absurd size gets NULL every time, and must not pass for that. It may ask for more than
 * it needs, though, and POSIX lets `strndup` ask for all of its limit.
 */
function mayAskTooMuch({ subject, prepared }: Harness, needed: number): boolean {
  const limits = subject.roles.scalars.map((_, index) => scalarAt(prepared as Case, index) * subject.unit);
  return 2 * Math.max(needed, ...limits) > POOL_SIZE;
}

/** For a function such as `strdup`: whether it has returned a live block that starts as it should, or a due NULL. */
export function blockIsRight(harness: Harness, { expected, writableSize: needed }: Region): boolean {
  const { allocator } = harness.fence;
  const address = harness.convention.result();
  if (!allocator) return false;
  if (address === 0) return allocator.hasFailed && (allocator.refusedSize === 0 || mayAskTooMuch(harness, needed));
  const block = allocator.liveAt(address);
  const hasRoom = block !== undefined && !block.keptFor && block.size >= needed;
  return hasRoom && harness.heap.kernels.mismatch(allocator.offsetOf(address), expected, needed) === needed;
}

export function libraryUseOf({
  standIns,
  fence: { allocator },
  layout,
  heap,
  convention,
  returned,
}: Harness): LibraryUse {
  const copy = (offset: number, size: number): Uint8Array => heap.bytes.slice(offset, offset + size);
  const block = returned && layout.block && allocator?.liveAt(convention.result());
  return {
    called: [...(standIns?.called ?? [])],
    misuse: standIns?.misuse,
    blocks: [...(allocator?.all ?? [])],
    hasFailed: allocator?.hasFailed ?? false,
    refusedSize: allocator?.refusedSize ?? 0,
    wanted: layout.block && copy(layout.block.expected, layout.block.writableSize),
    returned: allocator && block ? copy(allocator.offsetOf(block.address), block.size) : undefined,
  };
}
