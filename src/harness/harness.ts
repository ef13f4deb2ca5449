import type { Case } from '../contracts/case.ts';
import { isDeclared } from '../contracts/declared/contract.ts';
import { strategyOf } from '../contracts/strategies/choose.ts';
import type { Strategy } from '../contracts/strategies/strategy.ts';
import type { Heap } from '../engines/heap.ts';
import type { Machine, Stop } from '../engines/machine.ts';
import { STATE } from '../engines/state.ts';
import { decode, isCode } from '../x86/decode.ts';
import { PAGE } from '../x86/image.ts';
import { ALL_VECTORS, Convention } from './caller/convention.ts';
import { ABI_VIOLATION, EXCEPTION, INVALID, NO_RETURN, type Outcome, UNSURE, WRONG_RESULT } from './kinds.ts';
import { isFree, POOL_SIZE, RETURN_ADDRESS } from './memory/addresses.ts';
import { Fence } from './memory/fence.ts';
import { isHuge } from './memory/huge.ts';
import { heapFor, Layout } from './memory/layout.ts';
import { Stack } from './memory/stack.ts';
import { Statics } from './memory/statics.ts';
import { BoundedExpectation } from './reference/bounded.ts';
import { Expectation } from './reference/expectation.ts';
import { Referee } from './reference/referee.ts';
import { Twin, twinOf } from './reference/twin.ts';
import { RemarkLog } from './remarks.ts';
import { budgetFor, withPatience } from './rules/budget.ts';
import { resultMatches } from './rules/result.ts';
import { makeFirstCall, rehearseSetUp } from './set-up.ts';
import { Allocator } from './stand-ins/allocator.ts';
import { Workspace } from './stand-ins/by-contract.ts';
import { standInsOf } from './stand-ins/names.ts';
import { StandIns } from './stand-ins/stand-ins.ts';
import { blockIsRight } from './stand-ins/use.ts';
import { type Subject, systemAbiOf } from './subject.ts';

/** Calls one routine over and over, and judges each call. A call that passes and uses no stand-in allocates nothing. */
export class Harness {
  readonly subject: Subject;
  readonly heap: Heap;
  readonly layout: Layout;
  readonly expectation: Expectation;
  readonly stack: Stack;
  readonly convention: Convention;
  readonly fence: Fence;
  readonly machine: Machine;
  /** Only for a program that can call one. */
  readonly standIns: StandIns | undefined;
  /** Only for a routine that is checked against one. */
  readonly twin: Twin | undefined;
  readonly remarks = new RemarkLog();
  /** How the last call ended. */
  stop: Stop = 'left';
  returned = false;
  /** The case that was last prepared. */
  prepared: Case | undefined = undefined;
  /** How many rounds of string instructions the steps of that call have made. */
  private steppedRepeats = 0;
  private readonly strategy: Strategy;
  /** Whether it is an executable that lies where buffers otherwise can. */
  private readonly isImageInTheWay: boolean;

  constructor(subject: Subject) {
    const { program } = subject.routine;
    const standIns = standInsOf(program);
    const hasStandIns = standIns.size > 0;
    const heap = heapFor(
      subject,
      program.image.length + program.thread.length + (hasStandIns ? POOL_SIZE + Workspace.SIZE : 0),
    );
    const referee = new Referee(heap, subject.reads, this.remarks);
    this.heap = heap;
    this.subject = subject;
    this.strategy = strategyOf(subject);
    this.isImageInTheWay = isFree({ start: program.base, end: program.base + 1 }, program.bits);
    this.layout = new Layout(subject, heap);
    const { contract, routine } = subject;
    this.twin = routine.twin && new Twin(this.like(twinOf(subject, routine.twin)), routine.twin.declaration, heap);
    this.expectation = isDeclared(contract)
      ? new BoundedExpectation(subject, contract, this.layout, this.twin)
      : new Expectation(subject, this.layout);
    this.stack = new Stack(subject, referee);
    this.convention = new Convention(subject, heap, this.stack);
    const statics = new Statics(program, referee);
    const allocator = hasStandIns ? new Allocator(systemAbiOf(subject.routine), referee, statics) : undefined;
    this.fence = new Fence(referee, this.layout, this.stack, statics, allocator);
    this.standIns = hasStandIns ? new StandIns(standIns, subject, this.fence, this.stack, this.convention) : undefined;
    this.machine = subject.engine(program, heap, this.fence);
    if (statics.hasVariables) makeFirstCall(this);
  }

  /** How many instructions the last call took. */
  get instructions(): number {
    return this.machine.instructions;
  }

  /** Another harness, for code that this module imports. */
  like(subject: Subject): Harness {
    return new Harness(subject);
  }

  call(call: Case): Outcome {
    const outcome = this.attempt(call);
    if (outcome === INVALID || !this.fence.statics.mayHaveSetUpLate) return outcome;
    rehearseSetUp(this, call);
    return this.attempt(call);
  }

  /** Makes a call once, with no chance to set static data up beforehand. */
  attempt(call: Case): Outcome {
    const { machine } = this;
    const vectors = this.fence.statics.isCarrying ? ALL_VECTORS : machine.vectorsUsed;
    if (!this.enter(call, vectors)) return INVALID;
    const stop = this.run(this.budget());
    // Code reached for the first time may have read a vector register that was not set.
    return machine.vectorsUsed > vectors ? this.attempt(call) : this.judge(stop);
  }

  /** Sets the machine up at the routine's first instruction, as `call` would find it; false if the call is not valid. */
  prepare(call: Case): boolean {
    const { fence } = this;
    const { listener } = fence;
    // A huge call that nobody watches is only being glanced at.
    if (fence.statics.hasVariables && (listener || !isHuge(call))) {
      fence.listener = undefined;
      if (this.attempt(call) !== INVALID && fence.statics.mayHaveSetUpLate) rehearseSetUp(this, call);
      fence.listener = listener;
    }
    this.steppedRepeats = 0;
    return this.enter(call, ALL_VECTORS);
  }

  private enter(call: Case, vectors: number): boolean {
    if (!this.expectation.form(call) || (this.isImageInTheWay && this.meetsImage())) return false;
    this.prepared = call;
    this.convention.enter(call, vectors);
    this.fence.reset(call.junk);
    this.fence.referee.doubt = this.expectation.doubt;
    this.standIns?.reset(call.junk);
    return true;
  }

  /** Whether a buffer of the call in hand lies on the program or next to it. */
  meetsImage(): boolean {
    const { address, size } = this.fence.statics.image;
    return this.layout.regions.some(({ low, high }) => low < address + size + PAGE && address - PAGE < high);
  }

  /** Takes a prepared call to its end, through any stand-ins. */
  run(budget: number): Stop {
    const { machine, standIns } = this;
    let stop = machine.run(budget);
    while (stop === 'left' && standIns) {
      const standIn = standIns.reached();
      if (!standIn) break;
      if (!standIns.serve(standIn, machine.stoppedAt)) return 'refused';
      stop = machine.instructions + standIns.cost > budget ? 'budget' : machine.resume(budget - standIns.cost);
    }
    return stop;
  }

  /** Runs one instruction of a prepared call. A call of a stand-in includes all that the stand-in does. */
  step(): { stop: Stop; standIn?: string } {
    const { machine, standIns, heap, subject } = this;
    const stop = machine.step(withPatience(this.budget()) - this.steppedRepeats);
    this.steppedRepeats += machine.repeats;
    const standIn = stop === 'left' ? standIns?.reached() : undefined;
    if (!standIn) return { stop };
    if (!standIns?.serve(standIn, machine.stoppedAt)) return { stop: 'refused', standIn: standIn.name };
    const goesOn = isCode(subject.routine.program, heap.getNumber(STATE.rip)) || standIns.reached();
    return { stop: goesOn ? 'stepped' : 'left', standIn: standIn.name };
  }

  budget(): number {
    const { strategy, layout, subject, twin } = this;
    return Math.max(budgetFor(strategy, layout.regions, subject.budget), twin ? twin.budget * subject.budget : 0);
  }

  judge(stop: Stop): Outcome {
    const { fence } = this;
    this.stop = stop;
    const isIntact = stop === 'left' && this.convention.isIntact();
    this.returned = isIntact || (stop === 'left' && this.heap.getNumber(STATE.rip) === RETURN_ADDRESS);
    let outcome = this.returned ? this.judgeResults() | (isIntact ? 0 : ABI_VIOLATION) : this.judgeStop(stop);
    if ((outcome | fence.outcome) === 0 && this.returned)
      this.standIns?.judgeBlocks(this.resultAddress(), this.layout.regions);
    outcome |= fence.outcome | (this.standIns?.misuse ? ABI_VIOLATION : 0);
    if (this.returned) this.remarkOnReturn();
    return outcome !== 0 && fence.referee.doubt !== undefined ? UNSURE : outcome;
  }

  resultIsRight(): boolean {
    if (this.layout.block) return blockIsRight(this, this.layout.block);
    if (this.expectation.isWide) return this.convention.resultRegister() === this.expectation.register;
    return resultMatches(this.subject.returns, this.convention.result(), this.expectation.result);
  }

  /** Why the machine could not go where control went, if the routine is not to blame. */
  missingCode(): string | undefined {
    return this.fence.statics.obstacle(this.heap.getNumber(STATE.rip), 1);
  }

  dispose(): void {
    this.machine.dispose();
    this.heap.release();
    this.twin?.harness.dispose();
  }

  private remarkOnReturn(): void {
    if (this.heap.words[STATE.upperDirty >> 2] !== 0) this.remarks.warn('missing-vzeroupper', this.machine.stoppedAt);
    const unfenced = this.heap.getNumber(STATE.unfencedStore);
    if (unfenced !== 0) this.remarks.warn('unfenced-store', unfenced);
  }

  private resultAddress(): number {
    const { returns } = this.subject;
    return returns === 'block' || returns === 'pointer' ? this.convention.result() : 0;
  }

  private judgeResults(): Outcome {
    this.twin?.acceptScratch(this.layout.regions);
    if (this.resultIsRight() && !this.layout.memory.firstWrongByte()) return 0;
    if (this.subject.contract.validates || this.layout.regions.every(({ address }) => address !== 0))
      return WRONG_RESULT;
    this.remarks.warn('null-changes-result', this.machine.stoppedAt);
    return 0;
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
