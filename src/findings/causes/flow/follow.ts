/** Steps through a call, and follows its data through each instruction's IR. */
import type { Case } from '../../../contracts/case.ts';
import { gprOffset, STATE } from '../../../engines/state.ts';
import type { Access } from '../../../harness/memory/fence.ts';
import { standInsOf } from '../../../harness/stand-ins/names.ts';
import type { Subject } from '../../../harness/subject.ts';
import { type Step, traceCall } from '../../../harness/trace.ts';
import type { Load, Repeat, Statement, Store } from '../../../ir/nodes.ts';
import { effectOf } from '../../../semantics/effect.ts';
import { ABIS } from '../../../x86/conventions.ts';
import { decode, isCode } from '../../../x86/decode.ts';
import type { Instruction } from '../../../x86/instruction.ts';
import { RAX, RSP } from '../../../x86/registers.ts';
import { copyOf, type Datum } from './datum.ts';
import { FlowState } from './state.ts';
import { bytesOf, padded, type Scope } from './values.ts';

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
  state: FlowState;
  /** Whether it goes to the end of the call. */
  isWhole: boolean;
}

export const gprIn = (registers: DataView, index: number): bigint => registers.getBigUint64(gprOffset(index), true);
export const flagsIn = (registers: DataView): number => registers.getUint32(STATE.rflags, true);

/** One step's statements, and the accesses that the machine really made for them. */
class StepFollower {
  readonly scope: Scope;
  readonly sources: Datum[] = [];
  /** What a repeated string instruction tested before its first round. */
  count: Datum | undefined;
  private readonly flow: Flow;
  private readonly pending: Access[];

  constructor(flow: Flow, accesses: readonly Access[]) {
    this.flow = flow;
    this.pending = accesses.toReversed();
    const read: Scope['read'] = (register) => {
      const bytes = flow.state.read(register);
      if (register.op === 'gpr') this.sources.push(...bytes);
      return bytes;
    };
    this.scope = { step: flow.steps.length, temporaries: [], read };
  }

  /** False once an access is missing or refused, since the instruction then went no further. */
  run(statements: readonly Statement[]): boolean {
    const { scope, flow } = this;
    for (const statement of statements) {
      if (statement.kind === 'let') scope.temporaries[statement.into.id] = bytesOf(statement.value, scope);
      else if (statement.kind === 'set')
        flow.state.write(statement.register, bytesOf(statement.value, scope), scope.step);
      else if (statement.kind === 'repeat') this.repeat(statement);
      else if (statement.kind !== 'stop' && !this.access(statement)) return false;
    }
    return true;
  }

  /** Makes the next access. `data` is what a store writes. */
  make(pointer: Datum, data: (index: number) => Datum): Datum[] {
    const { state, accesses } = this.flow;
    const { step } = this.scope;
    const access = this.pending.pop() as Access;
    const bytes = Array.from({ length: access.size }, (_, index) =>
      access.write
        ? copyOf(data(index), step)
        : copyOf(state.load(access.address + index), step, access.address + index),
    );
    if (access.write && !access.outcome)
      for (const [index, datum] of bytes.entries()) state.store(access.address + index, datum);
    accesses.push({ ...access, step, pointer, data: bytes });
    return bytes;
  }

  private repeat({ condition, body }: Repeat): void {
    this.count = { step: this.scope.step, inputs: bytesOf(condition, this.scope) };
    while (this.pending.length > 0 && this.run(body));
  }

  private access(statement: Load | Store): boolean {
    const { scope, pending } = this;
    const mix = (inputs: Datum[]): Datum => ({ step: scope.step, inputs });
    const pointer = mix(bytesOf(statement.address, scope));
    const stored = statement.kind === 'store' ? statement.data.flatMap((each) => bytesOf(each, scope)) : [];
    let loaded: Datum[] = [];
    if (statement.selection) {
      // Which lane each run of a masked access belongs to is not known, so every lane may depend on them all.
      while (pending.at(-1)?.write === (statement.kind === 'store'))
        loaded.push(...this.make(pointer, () => mix(stored)));
      loaded = Array(statement.size).fill(mix(loaded));
    } else if (pending.length > 0) loaded = this.make(pointer, (index) => stored[index]);
    else return false;
    for (const [index, { id, type }] of statement.kind === 'load' ? statement.into.entries() : [])
      scope.temporaries[id] = padded(loaded.slice(16 * index), type === 'v128' ? 16 : 8);
    return true;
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
  state.write({ op: 'gpr', type: 'i64', index: RAX }, Array(8).fill(made), step);
}

function followInstruction(
  subject: Subject,
  flow: Flow,
  { address, accesses }: Step,
): Pick<FlowStep, 'instruction' | 'operands' | 'sources' | 'control'> {
  const { program } = subject.routine;
  const instruction = decode(program, address);
  const { statements, control } = effectOf(program, instruction);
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
  const isDone = follower.run(statements);
  const loads = flow.accesses.slice(firstAccess).filter(({ write }) => !write);
  return {
    instruction,
    operands: instruction.operands.map((each, index) =>
      each.kind === 'memory' ? (loads.shift()?.data ?? []) : registers[index],
    ),
    sources: follower.sources,
    control: isDone && control ? { step: flow.steps.length, inputs: bytesOf(control, follower.scope) } : follower.count,
  };
}

export function followCall(subject: Subject, call: Case): Flow {
  let flow: Flow | undefined;
  let made = 0;
  const registersOf = (bytes: Uint8Array) => new DataView(bytes.slice(0, STATE.rip).buffer);
  const onStep = (step: Step): void => {
    const [before, after] = [registersOf(step.before), registersOf(step.after)];
    flow ??= { steps: [], accesses: [], state: new FlowState(subject, Number(gprIn(before, RSP))), isWhole: true };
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
