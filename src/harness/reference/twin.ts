import { type Case, copyCase } from '../../contracts/case.ts';
import { declaredContract } from '../../contracts/declared/contract.ts';
import type { Heap } from '../../engines/heap.ts';
import type { Routine } from '../../objects/routine.ts';
import type { Declaration } from '../../signature/declaration.ts';
import { buffersOf } from '../../signature/declaration.ts';
import type { Harness } from '../harness.ts';
import { calleeOf, type Subject, systemAbiOf } from '../subject.ts';
import { BENIGN, badTwin, strayResult } from './bad-twin.ts';
import type { Expectation } from './expectation.ts';
import type { Region } from './region.ts';

/** A plain version may be far slower than a string routine, as a hash's is. */
const PATIENCE = 64;
/** The routine under test may always take this many times as long as its twin. */
const SLOWER = 4;

/** The twin as a subject, with bounds but no reference. It may read outside them only as an aligned load does. */
export function twinOf(subject: Subject, { routine, declaration }: NonNullable<Routine['twin']>): Subject {
  const callee = calleeOf(declaredContract(declaration), systemAbiOf(routine));
  const twin: Subject = { ...subject, ...callee, routine, reads: 'aligned', budget: PATIENCE * subject.budget };
  // A buffer that seems not to be writable gets no window for stores, so each one is seen.
  for (const [index, { isScratch }] of buffersOf(declaration).entries())
    twin.roles.buffers[index].writable &&= !isScratch;
  return twin;
}

/** A plain routine in a machine of its own, which makes each call first and so serves as the reference. */
export class Twin {
  readonly harness: Harness;
  /** Whether the last call changed any byte of a buffer. */
  hasWritten = false;
  private readonly heap: Heap;
  private readonly declaration: Declaration;
  /** The caller's junk is always the same, so that the answer depends on the arguments alone. */
  private readonly call: Case = { buffers: [], scalars: [], junk: 0 };
  /** For each scratch buffer, which of its bytes the last call stored to. */
  private readonly stored: (Uint8Array | undefined)[];

  /** `heap` is that of the routine under test. */
  constructor(harness: Harness, declaration: Declaration, heap: Heap) {
    this.harness = harness;
    this.heap = heap;
    this.declaration = declaration;
    this.stored = buffersOf(declaration).map(({ isScratch }) => (isScratch ? new Uint8Array(0) : undefined));
    if (this.stored.some(Boolean)) harness.fence.onStore = (address, size) => this.noteStore(address, size);
  }

  /** What the routine may take for the call in hand, in instructions. */
  get budget(): number {
    return SLOWER * this.harness.instructions;
  }

  /** Fills in the result and the bytes that are due. Throws an InputError if the twin goes wrong itself. */
  answer(given: Case, expectation: Expectation, regions: readonly Region[], isCrowded: boolean): void {
    const { harness, call, heap, stored } = this;
    call.buffers = given.buffers;
    call.scalars = given.scalars;
    for (let index = 0; index < regions.length; index++) {
      const [marks, size] = [stored[index], regions[index].writableSize];
      if (marks) stored[index] = marks.length < size ? new Uint8Array(2 * size) : marks.fill(0, 0, size);
    }
    // Neighbours share one window, and without the gap between them it would move at every access.
    harness.fence.referee.reads = isCrowded ? 'page' : harness.subject.reads;
    const outcome = harness.call(call);
    harness.fence.referee.reads = harness.subject.reads;
    if (!harness.returned || outcome & ~BENIGN) throw badTwin(harness, this.declaration, copyCase(call));
    expectation.result = harness.convention.result();
    if (expectation.isWide) expectation.register = harness.convention.resultRegister();
    if (harness.subject.returns === 'pointer' && !liesIn(expectation.result, regions)) throw strayResult(harness);
    this.hasWritten = false;
    for (let index = 0; index < regions.length; index++) {
      const { expected, writableSize, offset } = regions[index];
      if (writableSize === 0) continue;
      const from = harness.layout.regions[index].offset;
      heap.bytes.set(harness.heap.bytes.subarray(from, from + writableSize), expected);
      this.hasWritten ||= heap.kernels.mismatch(offset, expected, writableSize) < writableSize;
    }
  }

  /** Once the routine has returned: whatever it left in a scratch byte that the twin did not write is right. */
  acceptScratch(regions: readonly Region[]): void {
    const { bytes } = this.heap;
    for (let index = 0; index < regions.length; index++) {
      const marks = this.stored[index];
      const { expected, offset, writableSize } = regions[index];
      for (let at = 0; marks && at < writableSize; at++) if (marks[at] === 0) bytes[expected + at] = bytes[offset + at];
    }
  }

  private noteStore(address: number, size: number): void {
    const { regions } = this.harness.layout;
    for (let index = 0; index < regions.length; index++) {
      const marks = this.stored[index];
      const start = address - regions[index].address;
      const end = Math.min(start + size, regions[index].writableSize);
      for (let at = Math.max(start, 0); marks && at < end; at++) marks[at] = 1;
    }
  }
}

const liesIn = (pointer: number, regions: readonly Region[]): boolean =>
  pointer === 0 || regions.some(({ address, extent }) => pointer >= address - 1 && pointer <= address + extent);
