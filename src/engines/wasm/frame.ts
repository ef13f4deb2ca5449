import type { Register } from '../../ir/nodes.ts';
import type { Image } from '../../x86/image.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { type Bits, FLAG_BITS, FLAGS, type Flag, GPR_NAMES, RSP } from '../../x86/registers.ts';
import { STOPS, type Stop } from '../machine.ts';
import { gprOffset, registerOffset, STATE } from '../state.ts';
import { pairDistance, WINDOW } from '../windows.ts';
import { type Bytecode, call, f64, i32, i64, ret, select, type ValueType, ZERO } from './binary/code.ts';
import { FunctionBuilder, type Label, type Local } from './binary/function.ts';
import { v128 } from './binary/simd.ts';
import { HOST } from './host.ts';

const stopCode = (stop: Stop): Bytecode => i32.const(STOPS.indexOf(stop));

/** One flag of a word in the heap that is laid out as RFLAGS. */
export const flagIn = (offset: number, flag: Flag): Bytecode =>
  i32.and(i32.shr_u(i32.load(ZERO, offset), i32.const(FLAG_BITS[flag])), i32.const(1));

const CELL_TYPES = { i32, i64, v128 };

/** An instruction within its block. */
export interface Position {
  instruction: Instruction;
  /** The fuel that the block has taken for the instructions after it. */
  refund: number;
}

/** A translated function: it keeps the fuel, the general registers and the flags in locals, and returns a stop. */
export class Frame {
  readonly f: FunctionBuilder;
  readonly bits: Bits;
  /** Whether its accesses heed the alignment-check flag. */
  readonly checksAlignment: boolean;
  readonly fuel: Local;
  readonly gprs: Local[];
  readonly flags: Record<Flag, Local>;
  /** Where an indirect jump or a return is going. */
  readonly target: Local;
  /** A branch here saves the state, with `target` as rip. */
  leave: Label = 0;
  /** Emits what must be done before the run ends early. */
  beforeAbort: (() => void) | undefined;
  private readonly base: number;
  /** The general registers that it may change. */
  private readonly written = new Set<number>();
  private readonly spare: Record<ValueType, Local[]> = { i32: [], i64: [], f64: [], v128: [] };
  private readonly borrowed: [ValueType, Local][] = [];

  constructor({ bits, base }: Image, checksAlignment: boolean) {
    const f = new FunctionBuilder([], ['i32']);
    this.f = f;
    this.bits = bits;
    this.base = base;
    this.checksAlignment = checksAlignment;
    this.fuel = f.local('i64');
    this.gprs = GPR_NAMES.map(() => f.local('i64'));
    this.flags = Object.fromEntries(FLAGS.map((flag) => [flag, f.local('i32')])) as Record<Flag, Local>;
    this.target = f.local('i64');
  }

  /** Wraps the body in the loading and saving of state. */
  build(body: () => void): void {
    const { f } = this;
    for (const [index, gpr] of this.gprs.entries()) f.emit(gpr.set(i64.load(ZERO, gprOffset(index))));
    for (const flag of FLAGS) f.emit(this.flags[flag].set(flagIn(STATE.rflags, flag)));
    f.emit(this.fuel.set(i64.load(ZERO, STATE.fuel)));
    this.followStack();
    f.block((leave) => {
      this.leave = leave;
      body();
    });
    const flags = FLAGS.map((flag) => i32.shl(this.flags[flag].get, i32.const(FLAG_BITS[flag])));
    const rflags = flags.reduce((a, b) => i32.or(a, b));
    for (const index of this.written) f.emit(i64.store(ZERO, this.gprs[index].get, gprOffset(index)));
    f.emit(i32.store(ZERO, rflags, STATE.rflags), i64.store(ZERO, this.target.get, STATE.rip));
    f.emit(i64.store(ZERO, this.fuel.get, STATE.fuel), stopCode('left'));
  }

  /** A local that is free again after `releaseLocals`. */
  private borrow(type: ValueType): Local {
    const local = this.spare[type].pop() ?? this.f.local(type);
    this.borrowed.push([type, local]);
    return local;
  }

  variable(type: ValueType, value: Bytecode): Local {
    const local = this.borrow(type);
    this.f.emit(local.set(value));
    return local;
  }

  releaseLocals(): void {
    for (const [type, local] of this.borrowed.splice(0)) this.spare[type].push(local);
  }

  /** Where a register is kept: in a local, or in the heap. */
  place(register: Register): Local {
    if (register.op === 'gpr') return this.gprs[register.index];
    if (register.op === 'flag') return this.flags[register.flag];
    const [{ load, store }, offset] = [CELL_TYPES[register.type], registerOffset(register)];
    return { get: load(ZERO, offset), set: (value) => store(ZERO, value, offset) };
  }

  set(register: Register, value: Bytecode): void {
    this.f.emit(this.place(register).set(value));
    if (register.op !== 'gpr') return;
    this.written.add(register.index);
    if (register.index === RSP) this.followStack();
  }

  /** An instruction is known by its place in the image, which fits in 32 bits. */
  offsetOf({ address }: Instruction): number {
    return address - this.base;
  }

  askHost(name: keyof typeof HOST, ...operands: Bytecode[]): Bytecode {
    return call(HOST[name], ...operands);
  }

  /** Whether `size` bytes at a kept address lie in an open window, their heap offset if so, and the window's bounds. */
  lookUp(
    address: Bytecode,
    size: Bytecode,
    write: boolean,
  ): { allowed: Bytecode; offset: Bytecode; low: Bytecode; high: Bytecode } {
    const pair = this.variable('i32', pairDistance(address)).get;
    const window = STATE.windows + (write ? WINDOW.write : WINDOW.read);
    const [low, high] = [i64.load(pair, window + WINDOW.low), i64.load(pair, window + WINDOW.high)];
    return {
      allowed: i32.and(i64.ge_s(address, low), i64.le_s(address, i64.sub(high, size))),
      offset: i32.add(i32.wrap(address), i32.load(pair, window + WINDOW.delta)),
      low,
      high,
    };
  }

  /** Checks an access at a kept address, and gives its heap offset. */
  access(address: Bytecode, size: number, write: boolean, position: Position): Bytecode {
    const { f } = this;
    const { offset, low, high } = this.lookUp(address, i64.const(size), write);
    const result = this.variable('i32', offset);
    // Two branches cost the host less than working out that both bounds hold.
    f.block((allowed) => {
      f.if(i64.ge_s(address, low), () => f.branchIf(i64.le_s(address, i64.sub(high, i64.const(size))), allowed));
      const details = [size, Number(write), this.offsetOf(position.instruction)].map(i32.const);
      f.emit(result.set(this.askHost('access', f64.convert_s(address), ...details)));
      f.if(i32.lt_s(result.get, ZERO), () => this.abort('refused', position));
    });
    return result.get;
  }

  markStop(instruction: Instruction): void {
    this.f.emit(i32.store(ZERO, i32.const(this.offsetOf(instruction)), STATE.stoppedAt));
  }

  checkBudget(position: Position): void {
    this.f.if(i64.lt_s(this.fuel.get, i64.const(0)), () => this.abort('budget', position));
  }

  /** Ends the run without saving registers. */
  abort(stop: Stop, { instruction, refund }: Position): void {
    this.beforeAbort?.();
    this.markStop(instruction);
    this.f.emit(i64.store(ZERO, i64.add(this.fuel.get, i64.const(refund)), STATE.fuel), ret(stopCode(stop)));
  }

  /** Publishes the stack pointer, and moves the stack's windows so that the bus sees accesses below the red zone. */
  private followStack(): void {
    const rsp = this.gprs[RSP].get;
    const [low, floor, windows] = [this.borrow('i64'), this.borrow('i64'), this.borrow('i32')];
    this.f.emit(
      i64.store(ZERO, rsp, gprOffset(RSP)),
      floor.set(i64.load(ZERO, STATE.stackFloor)),
      windows.set(i32.load(ZERO, STATE.stackWindows)),
      low.set(i64.sub(rsp, i64.load(ZERO, STATE.redZone))),
      low.set(select(i64.lt_s(low.get, floor.get), floor.get, low.get)),
    );
    this.f.if(windows.get, () => {
      for (const side of [WINDOW.read, WINDOW.write]) this.f.emit(i64.store(windows.get, low.get, side + WINDOW.low));
    });
  }
}
