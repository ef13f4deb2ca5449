/** One path through a routine, from its entry or from the head of a loop, with the sizes left as symbols. */

import { SymbolicMachine, type World } from '../../../engines/symbolic/machine.ts';
import { lesser } from '../../../engines/symbolic/terms/bounds.ts';
import { extract, resize } from '../../../engines/symbolic/terms/slices.ts';
import { distance } from '../../../engines/symbolic/terms/sums.ts';
import { constant, type Term } from '../../../engines/symbolic/terms/term.ts';
import { isTrue } from '../../../engines/symbolic/values.ts';
import type { StandIn } from '../../../harness/stand-ins/names.ts';
import type { Fault, Register } from '../../../ir/nodes.ts';
import { gprRegister } from '../../../ir/registers.ts';
import { ownedStack } from '../../../x86/conventions.ts';
import { PAGE } from '../../../x86/image.ts';
import { type Flag, RSP } from '../../../x86/registers.ts';
import type { CompiledInstruction, CompiledRoutine } from '../../paths/code.ts';
import { Variables } from '../../paths/variables.ts';
import { initialValue } from '../../scene/start.ts';
import type { StaticData } from '../../scene/statics.ts';
import type { Calls } from '../calls.ts';
import { type Form, magnitude, minus } from '../linear/form.ts';
import { Buffers } from './buffers.ts';
import { Mistake, Snag } from './endings.ts';
import { cleared, type Frame, readFrame, writeFrame } from './frame.ts';
import type { Knowledge } from './knowledge.ts';
import { holds, unsigned } from './numbers.ts';
import { serve } from './stand-in.ts';
import { errnoAddress, hasNumbers, isLasting, passingData } from './symbols.ts';

/** What all the paths of a class of calls share. */
export interface Setting {
  calls: Calls;
  code: CompiledRoutine;
  statics: StaticData;
  /** The arguments, by register number, and the stack pointer. */
  registers: ReadonlyMap<number, Term>;
  returnAddress: Term;
}

/** An instruction that has run, and those before it. */
export interface Trail {
  at: number;
  returns: readonly number[];
  loadsBuffer: boolean;
  before: Trail | undefined;
}

/** A repeated string instruction is taken a round at a time, as a loop. */
const NEXT_ROUND = Symbol('next round');
const STACK_POINTER = gprRegister(RSP);
const DEEPEST = 16 * PAGE;

export class Path implements World {
  readonly setting: Setting;
  readonly knowledge: Knowledge;
  /** The next instruction; undefined once the routine has returned. */
  at: number | undefined;
  /** That instruction is a `rep` which has begun. */
  isRepeating = false;
  /** What came of asking `malloc` for the block that is to be returned. */
  allocation: 'given' | 'refused' | undefined;
  /** Where the calls in progress return to. */
  returns: readonly number[] = [];
  machine = new SymbolicMachine(this);
  frame: Frame = new Map();
  buffers: Buffers;
  variables: Variables;
  trail: Trail | undefined;
  /** For the symbols of numbers, how much each moves with the buffers. */
  weights: ReadonlyMap<Term, bigint> = new Map();
  /** The instruction at which it took one of many values for the low bits of an address. */
  alignedAt: number | undefined;
  /** These tell unknown values apart. */
  private stores = 0;
  private unknowns = 0;
  private rounds = 0;

  constructor(setting: Setting, knowledge: Knowledge, at: number | undefined) {
    this.setting = setting;
    this.knowledge = knowledge;
    this.at = at;
    this.buffers = new Buffers(setting.calls);
    this.variables = new Variables(setting.calls.subject, setting.statics, this);
  }

  copy(): Path {
    const { isRepeating, allocation, returns, frame, trail, weights, alignedAt, stores, unknowns } = this;
    const copy = new Path(this.setting, this.knowledge.copy(), this.at);
    const parts = {
      machine: this.machine.copy(copy),
      buffers: this.buffers.copy(),
      variables: this.variables.copy(copy),
    };
    return Object.assign(
      copy,
      { isRepeating, allocation, returns, frame, trail, weights, alignedAt, stores, unknowns },
      parts,
    );
  }

  /** Runs one instruction. If that throws, all is as before but for what has been learnt. */
  step(): void {
    const at = this.at as number;
    const { code, statics } = this.setting;
    const compiled = code.stepAt(at);
    const standIn = statics.standIns.get(at);
    if (!compiled && !standIn) throw new Snag(statics.obstacle(at, 1) ?? 'control may go where there is no code');
    if (compiled?.setsSystemFlags) throw new Snag('it sets the system flags');
    const { frame, returns, variables, allocation } = this;
    const [machine, { written, accesses }] = [this.machine.copy(this), this.buffers];
    try {
      if (compiled) this.advance(compiled);
      else this.callLibrary(standIn as StandIn);
    } catch (ending) {
      Object.assign(this, { machine, frame, returns, variables, allocation, at });
      Object.assign(this.buffers, { written, accesses });
      throw ending;
    }
    const loadsBuffer = this.buffers.accesses.slice(accesses.length).some(({ isStore }) => !isStore);
    this.trail = { at, returns, loadsBuffer, before: this.trail };
  }

  initial(register: Register): Term {
    const given = register.op === 'gpr' ? this.setting.registers.get(register.index) : undefined;
    return given ? resize(given, 64) : initialValue(register, this.bits);
  }

  undefinedFlag(flag: Flag): Term {
    return passingData({ name: `undefined ${flag} ${this.unknowns++}`, width: 1 });
  }

  holds(condition: Term): boolean {
    return holds(this.knowledge, condition);
  }

  settled(term: Term): Term {
    if (!hasNumbers(term)) return term;
    return constant(term.width === 1 ? Number(this.holds(term)) : this.valueOf(term), term.width);
  }

  load(address: Term, size: number): Term {
    if (this.isErrno(address, size)) return passingData({ name: `errno ${this.unknowns++}`, width: 8 * size });
    const place = this.locate(address, size);
    if ('buffer' in place) return this.buffers.load(this.knowledge, place.buffer, place.address, size, this.stores);
    if ('offset' in place) {
      if (place.offset < this.lowestKept()) throw new Snag('it reads the stack below the red zone');
      return readFrame(this.frame, place.offset, size, (at) =>
        passingData({ name: `stack ${at} ${this.unknowns++}`, width: 8 }),
      );
    }
    return this.variables.load(place.fixed, size);
  }

  store(address: Term, data: Term): void {
    if (this.isErrno(address, data.width / 8)) return;
    const place = this.locate(address, data.width / 8);
    if ('fixed' in place) {
      if (hasNumbers(data) || !isLasting(data)) throw new Snag('what it stores to static data differs between calls');
      this.variables = this.variables.copy(this);
      this.variables.store(place.fixed, data);
    } else if ('offset' in place) this.frame = writeFrame(this.frame, place.offset, data);
    else this.buffers.store(this.knowledge, place.address, data);
    this.stores++;
  }

  faultIf(condition: Term, fault: Fault): void {
    if (!this.holds(condition)) return;
    throw fault === 'unsupported'
      ? new Snag('the symbolic engine cannot run this instruction')
      : new Mistake('the instruction may fault');
  }

  repeat(): void {
    if (this.rounds++ > 0) throw NEXT_ROUND;
  }

  private get bits(): 32 | 64 {
    return this.setting.calls.subject.abi.bits;
  }

  private isErrno(address: Term, size: number): boolean {
    return size <= 4 && extract(address, 0, this.bits) === errnoAddress(this.bits);
  }

  private valueOf(term: Term): bigint {
    return this.knowledge.valueOf(unsigned(this.knowledge, term));
  }

  private advance(compiled: CompiledInstruction): void {
    const stackPointer = this.machine.get(STACK_POINTER);
    const { frame } = this;
    this.rounds = 0;
    try {
      this.at = this.successor(compiled, this.machine.run(compiled) as Term);
    } catch (ending) {
      if (ending !== NEXT_ROUND) throw ending;
    }
    // A signal handler may change all that lies below the red zone.
    if (this.at !== undefined && (this.frame !== frame || this.machine.get(STACK_POINTER) !== stackPointer))
      this.frame = cleared(this.frame, -DEEPEST, this.lowestKept());
    this.isRepeating = this.rounds > 1;
  }

  private callLibrary(standIn: StandIn): void {
    const address = serve(this, standIn, this.unknowns++);
    this.at = address === this.setting.returnAddress ? undefined : Number(this.valueOf(address));
    this.returns = this.returns.slice(0, -1);
    this.stores++;
  }

  private successor(compiled: CompiledInstruction, control: Term): number | undefined {
    const { flow, target, next } = compiled.instruction;
    if (flow === 'next' || flow === 'trap') return next;
    if (flow === 'branch') {
      const isTaken = this.holds(isTrue(control));
      compiled[isTaken ? 'taken' : 'notTaken'] = true;
      return isTaken ? target : next;
    }
    const address = flow === 'jump' || flow === 'call' ? constant(target, 64) : extract(control, 0, this.bits);
    if (address === this.setting.returnAddress) return undefined;
    const to = Number(this.valueOf(address));
    if (flow === 'call' || flow === 'indirect-call') this.returns = [...this.returns, next];
    else if (flow === 'return') this.returns = this.returns.slice(0, -1);
    return to;
  }

  /** From the stack pointer on entry, if the address is sure to be near that. */
  stackOffset(address: Term): number | undefined {
    const { knowledge } = this;
    const gap = distance(this.setting.calls.stackPointer, address);
    if (gap !== undefined) return Number(BigInt.asIntN(this.bits, gap));
    const offset = minus(unsigned(knowledge, address), knowledge.parameters.at(-1) as Form);
    const { min, max } = knowledge.facts.span(offset);
    return min >= -DEEPEST && max <= DEEPEST ? Number(knowledge.valueOf(offset)) : undefined;
  }

  private lowestKept(): number {
    const offset = this.stackOffset(extract(this.machine.get(STACK_POINTER), 0, this.bits));
    if (offset === undefined) throw new Snag('the stack pointer cannot be followed');
    return offset - this.setting.calls.subject.abi.redZone;
  }

  private locate(
    whole: Term,
    size: number,
  ): { buffer: number; address: Form } | { offset: number } | { fixed: number } {
    const { knowledge, setting } = this;
    const { abi, places } = setting.calls.subject;
    const term = extract(whole, 0, this.bits);
    if (term.isConstant) return { fixed: Number(term.value) };
    const isOnStack = distance(setting.calls.stackPointer, term) !== undefined;
    const buffer = isOnStack ? undefined : this.buffers.around(knowledge, unsigned(knowledge, term), size);
    if (buffer !== undefined) return { buffer, address: unsigned(knowledge, term) };
    const offset = this.stackOffset(term);
    if (offset !== undefined) {
      if (offset + size > ownedStack(abi, places)) throw new Snag("it uses its caller's frame");
      if (offset < -(abi.probesStack ? PAGE / 2 : DEEPEST)) throw new Snag('its frame is too large');
      return { offset };
    }
    const address = unsigned(knowledge, term);
    const { min, max } = knowledge.facts.span(address);
    if (min >= setting.statics.image.start && max < setting.statics.image.end)
      return { fixed: Number(this.valueOf(term)) };
    if (!hasNumbers(term)) throw new Snag('the contents decide an address');
    // It may stray far. The buffer that it is likeliest to be meant for gives the best call to try.
    const gaps = setting.calls.addresses.map((_, index) => {
      const span = knowledge.facts.span(minus(address, knowledge.parameters[index]));
      return lesser(magnitude(span.min), magnitude(span.max));
    });
    return { buffer: gaps.indexOf(gaps.reduce(lesser)), address };
  }
}
