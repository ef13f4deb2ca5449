import type { Case } from '../contracts/case.ts';
import type { Heap } from '../engines/heap.ts';
import type { Stop } from '../engines/machine.ts';
import { STATE } from '../engines/state.ts';
import { InputError } from '../errors.ts';
import { ALL_FLAGS } from '../x86/registers.ts';
import { withHarness } from './harness.ts';
import { MAX_BUFFER_SIZE } from './memory/addresses.ts';
import type { Access } from './memory/fence.ts';
import { isHuge } from './memory/huge.ts';
import { type Observation, observeWith } from './observe.ts';
import type { Subject } from './subject.ts';

export interface TracedAccess extends Access {
  /** What a store into a buffer's pages left there. */
  bytes?: Uint8Array;
}

/** One instruction. Registers are laid out as STATE says, and valid only until the next step: copy what you keep. */
export interface Step {
  address: number;
  before: Uint8Array;
  after: Uint8Array;
  accesses: TracedAccess[];
  /** `stepped`, unless this is the last. */
  stop: Stop;
  /** The name of the stand-in that it called, if any. The step includes all that the stand-in did. */
  standIn?: string;
}

const REGISTERS_SIZE = STATE.upperDirty;

function snapshot(heap: Heap, into: Uint8Array): void {
  heap.words[STATE.rflags >> 2] &= ALL_FLAGS;
  into.set(heap.bytes.subarray(0, REGISTERS_SIZE));
}

/**
 * Makes one call an instruction at a time. After `limit` of them, it stops as if the budget had run out.
 * `collect` adds an access to those of its step, of which a repeated string instruction can make millions.
 */
export function traceCall(
  subject: Subject,
  call: Case,
  limit: number,
  onStep: (step: Step) => void,
  collect = (accesses: TracedAccess[], access: Access): unknown => accesses.push(access),
): Observation {
  if (isHuge(call))
    throw new InputError(`a buffer of over ${MAX_BUFFER_SIZE} bytes cannot be traced; use fencepost run`);
  return withHarness(subject, (harness) => {
    const { heap, layout } = harness;
    let accesses: TracedAccess[] = [];
    const noteStore = (access: TracedAccess): void => {
      const { address, size } = access;
      const region = layout.regions.find(({ low, high }) => address >= low && address < high);
      if (!region || !access.write || access.outcome) return;
      const offset = region.offset + (address - region.address);
      access.bytes = heap.bytes.slice(offset, offset + size);
    };
    const run = () => {
      let [before, after] = [new Uint8Array(REGISTERS_SIZE), new Uint8Array(REGISTERS_SIZE)];
      snapshot(heap, after);
      for (let instructions = 1; instructions <= limit; instructions++) {
        [before, after, accesses] = [after, before, []];
        const address = heap.getNumber(STATE.rip);
        const { stop, standIn } = harness.step();
        // An instruction that fails has no effect, whatever the engine has left in the heap.
        if (stop === 'stepped' || stop === 'left') snapshot(heap, after);
        else after.set(before);
        accesses.forEach(noteStore);
        onStep({ address, before, after, accesses, stop, standIn });
        if (stop !== 'stepped') return { stop, instructions };
      }
      return { stop: 'budget' as const, instructions: limit };
    };
    return observeWith(harness, call, run, (access) => collect(accesses, access));
  });
}
