import type { Case } from '../contracts/case.ts';
import type { Heap } from '../engines/heap.ts';
import type { Machine, Stop } from '../engines/machine.ts';
import { STATE } from '../engines/state.ts';
import { decode } from '../x86/decode.ts';
import { RETURN_ADDRESS } from './addresses.ts';
import { ALL_VECTORS, Convention, resultMatches } from './convention.ts';
import { Expectation } from './expectation.ts';
import { Fence } from './fence.ts';
import { ABI_VIOLATION, EXCEPTION, INVALID, NO_RETURN, type Outcome, UNSURE, WRONG_RESULT } from './kinds.ts';
import { heapFor, Layout } from './layout.ts';
import { RemarkLog } from './remarks.ts';
import { Stack } from './stack.ts';
import type { Subject } from './subject.ts';

/** In instructions. Unoptimised C that makes a call for each byte takes under half of this. */
const BUDGET = { base: 20_000, perByte: 100, perPair: 40 };

/** Calls one routine over and over, and judges each call. It allocates nothing for a call that passes. */
export class Harness {
  readonly subject: Subject;
  readonly heap: Heap;
  readonly layout: Layout;
  readonly expectation: Expectation;
  readonly stack: Stack;
  readonly convention: Convention;
  readonly fence: Fence;
  readonly machine: Machine;
  readonly remarks = new RemarkLog();
  /** How the last call ended. */
  stop: Stop = 'left';
  returned = false;

  constructor(subject: Subject) {
    const heap = heapFor(subject, subject.routine.program.image.length);
    this.heap = heap;
    this.subject = subject;
    this.layout = new Layout(subject, heap);
    this.expectation = new Expectation(subject, this.layout);
    this.stack = new Stack(subject, heap);
    this.convention = new Convention(subject, heap, this.stack);
    this.fence = new Fence(subject, heap, this.layout, this.stack, this.remarks);
    this.machine = subject.engine(subject.routine.program, heap, this.fence);
  }

  /** How many instructions the last call took. */
  get instructions(): number {
    return this.machine.instructions;
  }

  call(call: Case): Outcome {
    const { machine } = this;
    const vectors = machine.vectorsUsed;
    if (!this.prepare(call, vectors)) return INVALID;
    const stop = machine.run(this.budget());
    // Code reached for the first time may have read a vector register that was not set.
    return machine.vectorsUsed > vectors ? this.call(call) : this.judge(stop);
  }

  /** Sets the machine up at the routine's first instruction; false if the call is not valid. */
  prepare(call: Case, vectors = ALL_VECTORS): boolean {
    if (!this.expectation.form(call)) return false;
    this.convention.enter(call, vectors);
    this.fence.reset();
    return true;
  }

  budget(): number {
    const { regions } = this.layout;
    let bytes = 0;
    let members = 0;
    for (let index = 0; index < regions.length; index++) {
      bytes += regions[index].extent;
      if (regions[index].role.isSet) members += regions[index].readable;
    }
    return (BUDGET.base + bytes * (BUDGET.perByte + members * BUDGET.perPair)) * this.subject.budget;
  }

  judge(stop: Stop): Outcome {
    const { fence } = this;
    this.stop = stop;
    const isIntact = stop === 'left' && this.convention.isIntact();
    this.returned = isIntact || (stop === 'left' && this.heap.getNumber(STATE.rip) === RETURN_ADDRESS);
    let outcome = this.returned ? this.judgeResults() | (isIntact ? 0 : ABI_VIOLATION) : this.judgeStop(stop);
    outcome |= fence.outcome;
    if (this.returned) this.remarkOnReturn();
    return outcome !== 0 && fence.doubt !== undefined ? UNSURE : outcome;
  }

  resultIsRight(): boolean {
    return resultMatches(this.subject.returns, this.convention.result(), this.expectation.result);
  }

  /** Why the machine could not go where control went, if the routine is not to blame. */
  missingCode(): string | undefined {
    return this.fence.statics.obstacle(this.heap.getNumber(STATE.rip), 1);
  }

  dispose(): void {
    this.machine.dispose();
    this.heap.release();
  }

  private remarkOnReturn(): void {
    if (this.heap.words[STATE.upperDirty >> 2] !== 0) this.remarks.warn('missing-vzeroupper', this.machine.stoppedAt);
  }

  private judgeResults(): Outcome {
    const { regions } = this.layout;
    let isRight = this.resultIsRight();
    for (let index = 0; index < regions.length; index++) {
      const { offset, expected, writableSize } = regions[index];
      if (writableSize > 0 && this.heap.kernels.mismatch(offset, expected, writableSize) < writableSize)
        isRight = false;
    }
    return isRight ? 0 : WRONG_RESULT;
  }

  private judgeStop(stop: Stop): Outcome {
    if (stop === 'refused') return 0;
    if (stop === 'budget') return NO_RETURN;
    if (stop === 'unsupported') return UNSURE;
    if (stop !== 'left') return EXCEPTION;
    if (this.missingCode() !== undefined) return UNSURE;
    // A `ret` goes astray only after harm to the stack.
    const { flow } = decode(this.subject.routine.program, this.machine.stoppedAt);
    return flow === 'return' ? EXCEPTION | ABI_VIOLATION : EXCEPTION;
  }
}

export function withHarness<T>(subject: Subject, use: (harness: Harness) => T): T {
  const harness = new Harness(subject);
  try {
    return use(harness);
  } finally {
    harness.dispose();
  }
}
