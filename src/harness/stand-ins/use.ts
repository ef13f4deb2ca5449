import type { Harness } from '../harness.ts';
import type { Block } from './blocks.ts';
import type { Misuse } from './stand-ins.ts';

/** What one call did with the C library. Plain data. */
export interface LibraryUse {
  /** The names of the stand-ins that it called. */
  called: string[];
  misuse: Misuse | undefined;
  blocks: Block[];
  /** Whether an allocation gave NULL. */
  hasFailed: boolean;
  /** For a function that returns a block: what that should start with, and all of the one that it did return. */
  wanted: Uint8Array | undefined;
  returned: Uint8Array | undefined;
}

export function libraryUseOf({ standIns, fence: { blocks }, layout, heap, convention, returned }: Harness): LibraryUse {
  const copy = (offset: number, size: number): Uint8Array => heap.bytes.slice(offset, offset + size);
  const block = returned && layout.block && blocks?.liveAt(convention.result());
  return {
    called: [...(standIns?.called ?? [])],
    misuse: standIns?.misuse,
    blocks: [...(blocks?.all ?? [])],
    hasFailed: blocks?.hasFailed ?? false,
    wanted: layout.block && copy(layout.block.expected, layout.block.writableSize),
    returned: blocks && block ? copy(blocks.offsetOf(block.address), block.size) : undefined,
  };
}
