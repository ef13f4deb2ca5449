/**
 * Runs a twin on symbols, to get its result and its outputs as terms. A branch on each byte would double the paths, so
 * those that have read the same bytes, and have come to the same instruction, go on as one.
 */
import { SymbolicMachine, type World } from '../../engines/symbolic/machine.ts';
import { Refuter } from '../../engines/symbolic/refuter.ts';
import { ALL_REGISTERS, slotOf } from '../../engines/symbolic/registers.ts';
import { allOf, not, or } from '../../engines/symbolic/terms/logic.ts';
import { extract, resize } from '../../engines/symbolic/terms/slices.ts';
import { constant, symbol, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';
import { isTrue } from '../../engines/symbolic/values.ts';
import { RETURN_ADDRESS, STACK_SIZE, stackTop } from '../../harness/memory/addresses.ts';
import { RemarkLog } from '../../harness/remarks.ts';
import type { Callee } from '../../harness/subject.ts';
import type { Register } from '../../ir/nodes.ts';
import { gprRegister } from '../../ir/registers.ts';
import type { Routine } from '../../objects/routine.ts';
import { RAX, RSP } from '../../x86/registers.ts';
import { CompiledRoutine } from '../paths/code.ts';
import { Suspicion } from '../paths/endings.ts';
import { initialValue } from '../scene/start.ts';
import { StaticData } from '../scene/statics.ts';
import { merged, type TwinBuffer, TwinMemory } from './memory.ts';

/** For one call, on all its paths. */
const MOST_INSTRUCTIONS = 400_000;
const CHECK_EVERY = 256;
const ABOVE_ENTRY = 256;

interface Call {
  refuter: Refuter;
  assumptions: Term[];
  initial(register: Register): Term;
  /** Counts an instruction, or a round of one, and throws if there have been too many. */
  tick(): void;
}

let undefinedFlags = 0;

/** One path, or several that have met. */
class Strand implements World {
  at: number;
  /** All of these hold on it. */
  guard: Term[] = [];
  machine: SymbolicMachine = new SymbolicMachine(this);
  readonly memory: TwinMemory;
  private readonly call: Call;

  constructor(call: Call, at: number, memory: TwinMemory) {
    this.call = call;
    this.at = at;
    this.memory = memory;
  }

  /** Undefined if the condition may go either way. */
  decides(condition: Term): boolean | undefined {
    if (condition.isConstant) return condition === TRUE;
    return this.call.refuter.rule(condition, [...this.call.assumptions, ...this.guard])?.holds;
  }

  /** Gives the strand on which the condition holds. On this one, it then does not. */
  fork(condition: Term, at: number): Strand {
    const other = new Strand(this.call, at, this.memory.copy());
    other.machine = this.machine.copy(other);
    other.guard = [...this.guard, condition];
    this.guard = [...this.guard, not(condition)];
    return other;
  }

  /** No call takes both, so what only this one's guard says is enough to tell them apart. */
  merge(other: Strand): void {
    let shared = 0;
    while (shared < this.guard.length && this.guard[shared] === other.guard[shared]) shared++;
    const [own, others] = [this, other].map(({ guard }) => allOf(guard.slice(shared)));
    for (const register of ALL_REGISTERS) {
      const [a, b] = [this.machine.get(register), other.machine.get(register)];
      if (a !== b) this.machine.write(slotOf(register), merged(own, a, b));
    }
    this.memory.merge(own, other.memory);
    const either = or(own, others);
    this.guard = this.guard.slice(0, shared);
    if (this.decides(either) !== true) this.guard.push(either);
  }

  initial(register: Register): Term {
    return this.call.initial(register);
  }

  undefinedFlag(): Term {
    return symbol({ name: `the twin's flag ${undefinedFlags++}`, width: 1 });
  }

  holds(condition: Term): boolean {
    const holds = this.decides(condition);
    if (holds === undefined) throw new Suspicion('the data decide how far one of its instructions goes');
    return holds;
  }

  load(address: Term, size: number): Term {
    return this.memory.load(this.pointer(address), size);
  }

  store(address: Term, data: Term): void {
    this.memory.store(this.pointer(address), data);
  }

  faultIf(condition: Term): void {
    if (this.decides(condition) !== false) throw new Suspicion('it cannot be shown never to fault');
  }

  repeat(): void {
    this.call.tick();
  }

  pointer(address: Term): Term {
    return extract(address, 0, this.memory.bits);
  }
}

export interface TwinAnswer {
  /** The whole of its register. */
  result: Term;
  memory: TwinMemory;
}

export class TwinRunner {
  private readonly routine: Routine;
  private readonly callee: Callee;
  private readonly code: CompiledRoutine;
  private readonly statics: StaticData;
  private readonly refuter = new Refuter();
  private readonly checkLimits: () => void;

  constructor(routine: Routine, callee: Callee, checkLimits: () => void) {
    this.routine = routine;
    this.callee = callee;
    this.code = new CompiledRoutine(routine.program);
    this.statics = new StaticData(routine.program, new RemarkLog());
    this.checkLimits = checkLimits;
  }

  /** `values` are its arguments, each a whole word. Throws a Suspicion if it cannot follow the twin. */
  run(buffers: TwinBuffer[], values: Term[], assumptions: Term[]): TwinAnswer {
    // Those that have read least go first, so that all which will meet are there before any goes on.
    const waiting = new Map<string, Strand>([['', this.entering(buffers, values, assumptions)]]);
    const returned: Strand[] = [];
    while (waiting.size > 0) {
      const [key, first] = [...waiting].reduce((a, b) => (b[1].memory.progress < a[1].memory.progress ? b : a));
      waiting.delete(key);
      const running = [first];
      for (let strand = running.pop(); strand; strand = running.pop()) {
        this.advance(strand, running);
        if (strand.at === RETURN_ADDRESS) {
          returned.push(strand);
          continue;
        }
        const meeting = `${strand.at} ${strand.memory.read.toString(32)} ${strand.machine.get(gprRegister(RSP)).id}`;
        const other = waiting.get(meeting);
        if (other) strand.merge(other);
        waiting.set(meeting, strand);
      }
    }
    const whole = returned.reduceRight((later, strand) => {
      strand.merge(later);
      return strand;
    });
    return { result: whole.machine.get(gprRegister(RAX)), memory: whole.memory };
  }

  private entering(buffers: TwinBuffer[], values: Term[], assumptions: Term[]): Strand {
    const { abi, places } = this.callee;
    const end = stackTop(abi.bits);
    const entry = end - ABOVE_ENTRY - abi.bits / 8;
    const registers = new Map([[RSP, constant(entry, abi.bits)]]);
    const memory = new TwinMemory(
      { buffers, statics: this.statics, stack: { start: end - STACK_SIZE, end } },
      abi.bits,
    );
    memory.store(constant(entry, abi.bits), constant(RETURN_ADDRESS, abi.bits));
    for (const [slot, place] of places.entries()) {
      if ('offset' in place) memory.store(constant(entry + place.offset, abi.bits), values[slot]);
      else registers.set(place.register, values[slot]);
    }
    const junk = new Map<number, Term>();
    let instructions = 0;
    this.refuter.forget();
    const call: Call = {
      refuter: this.refuter,
      assumptions,
      initial: (register) => {
        const given = register.op === 'gpr' ? registers.get(register.index) : undefined;
        if (given) return resize(given, 64);
        // Its junk is its own, so nothing that depends on it can be proved.
        const slot = slotOf(register);
        const usual = initialValue(register, abi.bits);
        if (!junk.has(slot))
          junk.set(slot, usual.isConstant ? usual : symbol({ name: `the twin's junk ${slot}`, width: usual.width }));
        return junk.get(slot) as Term;
      },
      tick: () => {
        if (++instructions % CHECK_EVERY === 0) this.checkLimits();
        if (instructions > MOST_INSTRUCTIONS) throw new Suspicion('it has too many paths, or too long a one');
      },
    };
    return new Strand(call, this.routine.entry, memory);
  }

  /** Runs until it has read a new byte, or has returned. Each branch that may go either way adds to `forks`. */
  private advance(strand: Strand, forks: Strand[]): void {
    for (const { progress } = strand.memory; strand.at !== RETURN_ADDRESS && strand.memory.progress === progress; ) {
      const step = this.code.stepAt(strand.at);
      if (!step) throw new Suspicion(this.statics.obstacle(strand.at, 1) ?? 'it leaves its code');
      strand.repeat();
      const control = strand.machine.run(step) as Term;
      const { flow, target, next } = step.instruction;
      if (flow === 'next' || flow === 'trap') strand.at = next;
      else if (flow === 'jump' || flow === 'call') strand.at = target;
      else if (flow === 'branch') {
        const isTaken = strand.decides(isTrue(control));
        if (isTaken === undefined) forks.push(strand.fork(isTrue(control), target));
        strand.at = isTaken ? target : next;
      } else if (strand.pointer(control).isConstant) strand.at = Number(strand.pointer(control).value);
      else throw new Suspicion('the data decide where it jumps to');
    }
  }
}
