/** How `Express` and its WebAssembly lay out what they tell each other. Fields are given by their byte offsets. */

/** A call. Scalars take eight bytes each; `result` and addresses are doubles. */
export const JOB = {
  stackDepth: 0,
  /** Filled in: the instructions of the call, and of it and its moves together. */
  cost: 4,
  totalCost: 8,
  /** The lowest address at which any call has returned without a vzeroupper. */
  dirtyReturn: 12,
  result: 16,
  scalars: 24,
  buffers: 72,
};

/** A read may reach so far before and after a buffer that lies alone, and from `start` to `end` of any other. */
export const JOB_BUFFER = { address: 0, offset: 8, extent: 12, writable: 16, reach: 20, start: 28, end: 32, size: 40 };
export const bufferIn = (job: number, index: number): number => job + JOB.buffers + index * JOB_BUFFER.size;

/** How the buffers lie: together, or apart and with moves about their homes in one order or the other. */
export const ORDER = { usual: 0, reversed: 1, crowded: 2 };

/** What follows from a junk: the heap offsets of its registers and of the return address, and the stack's ceiling. */
export const ENTRY = { state: 0, top: 4, ceiling: 8, size: 16 };

/** A move: its junk's entry, and for each buffer a distance from its home, and -1 if that is of its end. */
export const ROW = { junk: 0, buffers: 4, bufferSize: 8 };
