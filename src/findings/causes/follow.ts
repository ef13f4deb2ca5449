/** Steps through a call, and follows its data through each instruction's IR. */
import type { Case } from '../../contracts/case.ts';
import { gprOffset, STATE } from '../../engines/state.ts';
import { bytesOf, loadedInto } from '../../flow/bytes.ts';
import { copyOf, type Datum } from '../../flow/datum.ts';
import { type Domain, interpret } from '../../flow/interpret.ts';
import type { Access } from '../../harness/memory/fence.ts';
import { standInsOf } from '../../harness/stand-ins/names.ts';
import type { Subject } from '../../harness/subject.ts';
import { type Step, traceCall } from '../../harness/trace.ts';
import type { Load, Register, Store, Value } from '../../ir/nodes.ts';
import { gprRegister } from '../../ir/registers.ts';
import { ABIS } from '../../x86/conventions.ts';
import { decode, isCode } from '../../x86/decode.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { RAX, RSP } from '../../x86/registers.ts';
import { CallState } from './call-state.ts';

/** A shrunk case seldom needs more. A longer call is followed this far. */
const MOST_STEPS = 5000;
const MOST_ACCESSES = 10_000;

export interface FlowAccess extends Access {
  step: number;
  /** Depends on all that the address does. */
  pointer: Datum;
  /** What was loaded or stored. */
  data: Datum[];
}

export interface FlowStep {
  index: number;
  address: number;
  /** A call of a stand-in is one step, with all that the stand-in does. */
  instruction: Instruction;
  standIn?: string;
  /** The general registers and the flags before and after it, laid out as STATE says. */
  before: DataView;
  after: DataView;
  /** The data in each of its general-register and memory operands, before it ran. */
  operands: Datum[][];
  /** The data in every general register that it reads. */
  sources: Datum[];
  /** For a branch, its condition; for a return or an indirect jump, its target; for a `rep`, its count. */
  control?: Datum;
}

export interface Flow {
  steps: FlowStep[];
  accesses: FlowAccess[];
  /** As the last step left it. */
  state: CallState;
  /** Whether it goes to the end of the call. */
  isWhole: boolean;
}

export const gprIn = (registers: DataView, index: number): bigint => registers.getBigUint64(gprOffset(index), true);
export const flagsIn = (registers: DataView): number => registers.getUint32(STATE.rflags, true);

/** Follows one step, with the accesses that the machine really made for it. */
class StepFollower implements Domain<Datum[]> {
  readonly sources: Datum[] = [];
  private readonly step: number;
  private readonly flow: Flow;
  private readonly pending: Access[];

  constructor(flow: Flow, accesses: readonly Access[]) {
    this.flow = flow;
    this.step = flow.steps.length;
    this.pending = accesses.toReversed();
  }

  read(register: Register): Datum[] {
    const bytes = this.flow.state.read(register);
    if (register.op === 'gpr') this.sources.push(...bytes);
    return bytes;
  }

  write(register: Register, bytes: Datum[]): void {
    this.flow.state.set(register, bytes, this.step);
  }

  compute(value: Value, inputs: Datum[][]): Datum[] {
    return bytesOf(value, inputs, this.step);
  }

  hasAccess(): boolean {
    return this.pending.length > 0;
  }

  load(load: Load, address: Datum[]): Datum[][] {
    return loadedInto(load, this.access(load, this.mix(address), []));
  }

  store(store: Store, address: Datum[], data: Datum[][]): void {
    this.access(store, this.mix(address), data.flat());
  }

  /** Makes the next access. `data` is what a store writes. */
  make(pointer: Datum, data: (index: number) => Datum): Datum[] {
    const { step, flow } = this;
    const access = this.pending.pop() as Access;
    const { address, size, write, outcome } = access;
    const bytes = Array.from({ length: size }, (_, index) =>
      write ? copyOf(data(index), step) : copyOf(flow.state.at(address + index), step, address + index),
    );
    if (write && !outcome) for (const [index, datum] of bytes.entries()) flow.state.put(address + index, datum);
    flow.accesses.push({ ...access, step, pointer, data: bytes });
    return bytes;
  }

  private mix(inputs: Datum[]): Datum {
    return { step: this.step, inputs };
  }

  private access({ kind, size, selection }: Load | Store, pointer: Datum, stored: Datum[]): Datum[] {
    if (!selection) return this.make(pointer, (index) => stored[index]);
    // Which lane each run of a masked access belongs to is not known, so every lane may depend on them all.
    const loaded: Datum[] = [];
    while (this.pending.at(-1)?.write === (kind === 'store'))
      loaded.push(...this.make(pointer, () => this.mix(stored)));
    return Array(size).fill(this.mix(loaded));
  }
}

/** All that a stand-in gives or stores is taken to depend on all its arguments. */
function followStandIn({ routine }: Subject, flow: Flow, name: string, all: readonly Access[]): void {
  const { state } = flow;
  const step = flow.steps.length;
  const does = [...standInsOf(routine.program).values()].find((each) => each.name === name)?.does;
  // A stack probe keeps every register.
  if (typeof does === 'string' && does.startsWith('probe')) return;
  const count = typeof does === 'object' ? does.parameters.length : Number(does !== 'errno');
  const made: Datum = {
    step,
    inputs: ABIS[routine.abi].arguments.slice(0, count).flatMap((index) => state.gpr(index)),
  };
  const accesses = all.filter(({ standIn }) => standIn);
  const follower = new StepFollower(flow, accesses);
  for (const _ of accesses) follower.make(made, () => made);
  state.clobber(step, name);
  state.set(gprRegister(RAX), Array(8).fill(made), step);
}

function followInstruction(
  subject: Subject,
  flow: Flow,
  { address, accesses }: Step,
): Pick<FlowStep, 'instruction' | 'operands' | 'sources' | 'control'> {
  const { program } = subject.routine;
  const instruction = decode(program, address);
  const registers = instruction.operands.map((each) =>
    each.kind === 'gpr'
      ? flow.state
          .gpr(each.index)
          .slice(Number(each.high ?? 0))
          .slice(0, each.size)
      : [],
  );
  const firstAccess = flow.accesses.length;
  const follower = new StepFollower(
    flow,
    accesses.filter(({ standIn }) => !standIn),
  );
  const control = interpret(program, instruction, follower);
  const loads = flow.accesses.slice(firstAccess).filter(({ write }) => !write);
  return {
    instruction,
    operands: instruction.operands.map((each, index) =>
      each.kind === 'memory' ? (loads.shift()?.data ?? []) : registers[index],
    ),
    sources: follower.sources,
    control: control && { step: flow.steps.length, inputs: control },
  };
}

export function followCall(subject: Subject, call: Case): Flow {
  let flow: Flow | undefined;
  let made = 0;
  const registersOf = (bytes: Uint8Array) => new DataView(bytes.slice(0, STATE.rip).buffer);
  const onStep = (step: Step): void => {
    const [before, after] = [registersOf(step.before), registersOf(step.after)];
    flow ??= { steps: [], accesses: [], state: new CallState(subject, Number(gprIn(before, RSP))), isWhole: true };
    flow.isWhole &&= isCode(subject.routine.program, step.address);
    if (!flow.isWhole) return;
    flow.isWhole = made <= MOST_ACCESSES;
    const followed = followInstruction(subject, flow, step);
    if (step.standIn) followStandIn(subject, flow, step.standIn, step.accesses);
    flow.steps.push({
      index: flow.steps.length,
      address: step.address,
      standIn: step.standIn,
      before,
      after,
      ...followed,
    });
  };
  const { stop } = traceCall(
    subject,
    call,
    MOST_STEPS,
    onStep,
    (list, access) => ++made <= MOST_ACCESSES && list.push(access),
  );
  const followed = flow as Flow;
  return { ...followed, isWhole: followed.isWhole && stop !== 'budget' };
}
