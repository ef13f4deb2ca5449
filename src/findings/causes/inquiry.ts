/** What a rule has to work with: the failing call's data flow, and experiments on calls like it. */
import { C_FILE } from '../../assembler/foreign.ts';
import { type Case, copyCase } from '../../contracts/case.ts';
import type { Datum } from '../../flow/datum.ts';
import { type Harness, withHarness } from '../../harness/harness.ts';
import { bitOf, INVALID, type Kind, UNSURE } from '../../harness/kinds.ts';
import type { Access } from '../../harness/memory/fence.ts';
import { type BufferView, type Observation, observeOn } from '../../harness/observe.ts';
import { typicalCase } from '../../harness/reference/measure.ts';
import type { Subject } from '../../harness/subject.ts';
import { lineAt, symbolAt } from '../../objects/locate.ts';
import { decode, rememberDecoded } from '../../x86/decode.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { RAX } from '../../x86/registers.ts';
import { type WrongBytes, wrongBytesOf } from '../accounts/results.ts';
import { apart } from '../variations.ts';
import { type Flow, type FlowStep, followCall } from './follow.ts';

export interface Cause {
  text: string;
  /** The addresses of the bytes that decide the outcome. */
  deciding?: number[];
}

/** Gives a cause only if the flow or an experiment shows it. */
export type Rule = (inquiry: Inquiry) => Cause | string | undefined;

export class Inquiry {
  readonly subject: Subject;
  readonly seen: Observation;
  readonly kind: Kind;
  /** For a stray load or store, the first. */
  readonly fault: Access | undefined;
  /** For a wrong result that lies in a buffer. */
  readonly wrongBytes: WrongBytes | undefined;
  private readonly harness: Harness;
  private followed: Flow | undefined;

  constructor(harness: Harness, seen: Observation, kind: Kind) {
    this.harness = harness;
    this.subject = harness.subject;
    this.seen = seen;
    this.kind = kind;
    this.fault = seen.faults.find(({ outcome }) => outcome === bitOf(kind));
    this.wrongBytes = kind === 'wrong-result' ? wrongBytesOf(seen) : undefined;
  }

  get flow(): Flow {
    this.followed ??= followCall(this.subject, this.seen.call);
    return this.followed;
  }

  /** Whether the buffers overlap, and the call is free of this finding when they do not. */
  get needsOverlap(): boolean {
    const [a, b] = this.seen.buffers;
    const overlap = b && a.address < b.address + b.extent && b.address < a.address + a.extent;
    return overlap && this.mends(apart(this.subject, this.seen.call));
  }

  /** The bytes of the result register that the caller uses, if they are what is wrong. */
  get wrongResult(): Datum[] | undefined {
    const { abi, returns } = this.subject;
    if (this.kind !== 'wrong-result' || this.wrongBytes || !this.flow.isWhole) return undefined;
    const size = returns === 'byte' ? 1 : ['int', 'sign', 'status'].includes(returns) ? 4 : abi.bits / 8;
    return this.flow.state.gpr(abi.result ?? RAX).slice(0, size);
  }

  /** Whether another call is free of this finding. It may have others, so long as it returns. */
  mends(call: Case, harness = this.harness): boolean {
    return (harness.call(copyCase(call)) & (bitOf(this.kind) | INVALID | UNSURE)) === 0 && harness.returned;
  }

  /** Whether the call is free of this finding once the instructions of some steps are changed. */
  mendedBy(steps: readonly FlowStep[], change: (instruction: Instruction) => Partial<Instruction>): boolean {
    const { subject } = this;
    // Only the built-in engine runs instructions as they were decoded, rather than from their bytes.
    if (steps.length === 0 || subject.engineName !== 'builtin') return false;
    const program = { ...subject.routine.program };
    for (const { address } of steps) {
      const instruction = decode(subject.routine.program, address);
      rememberDecoded(program, { ...instruction, ...change(instruction) });
    }
    return withHarness({ ...subject, routine: { ...subject.routine, program } }, (harness) =>
      this.mends(this.seen.call, harness),
    );
  }

  /** Undefined if no valid caller makes the call. */
  observe(call: Case): Observation | undefined {
    return this.harness.prepare(copyCase(call)) ? observeOn(this.harness, call) : undefined;
  }

  /** The call in which the function has to go a whole length, on plain letters. */
  typical(length: number): Case {
    return typicalCase(this.subject, { length });
  }

  /** `line 7`; in another file than the routine's, or with no source, the whole location. */
  place(step: number): string {
    const { program, entry } = this.subject.routine;
    const { address } = this.flow.steps[step];
    const source = lineAt(program, address);
    if (!source) return symbolAt(program, address);
    return source.file === lineAt(program, entry)?.file ? `line ${source.line}` : `${source.file}:${source.line}`;
  }

  /** The same at the start of a sentence. */
  Place(step: number): string {
    return this.place(step).replace(/^line /, 'Line ');
  }

  /** Advice in the language that a step was written in. */
  advice(step: number, forAssembly: string, forC: string): string {
    const source = lineAt(this.subject.routine.program, this.flow.steps[step].address);
    return source && C_FILE.test(source.file) ? forC : forAssembly;
  }

  /** `s[3]`, for the unit that holds the byte at an address. */
  unitName({ name, address }: BufferView, at: number): string {
    return `${name}[${Math.floor((at - address) / this.subject.unit)}]`;
  }
}
