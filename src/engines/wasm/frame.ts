import { type Bits, FLAG_BITS, FLAGS, type Flag, GPR_NAMES, RSP } from '../../x86/registers.ts';
import { STOPS, type Stop } from '../machine.ts';
import { gprOffset, STATE } from '../state.ts';
import { pairDistance, WINDOW } from '../windows.ts';
import { type Code, call, f64, i32, i64, ret, select, type ValueType, ZERO } from './binary/code.ts';
import { FunctionBuilder, type Label, type Local } from './binary/function.ts';
import { v128 } from './binary/simd.ts';
import { HOST } from './host.ts';

const stopCode = (stop: Stop): Code => i32.const(STOPS.indexOf(stop));

export const CELL_TYPES = { i32, i64, v128 };
export type CellType = keyof typeof CELL_TYPES;

/** A part of the state other than a general register or a flag. */
export interface Cell {
  get(): Code;
  set(value: Code): Code;
}

/** A translated function: it takes fuel, keeps the general registers and flags in locals, and returns a stop. */
export class Frame {
  readonly f: FunctionBuilder;
  readonly bits: Bits;
  readonly fuel: Local;
  readonly gprs: Local[];
  readonly flags: Record<Flag, Local>;
  /** Where an indirect jump or a return is going. */
  readonly target: Local;
  /** A branch here saves the state, with `target` as rip. */
  leave: Label = 0;
  /** The general registers that it may change. */
  private readonly written = new Set<number>();
  private readonly spare: Record<ValueType, Local[]> = { i32: [], i64: [], f64: [], v128: [] };
  private readonly borrowed: [ValueType, Local][] = [];

  constructor(bits: Bits) {
    const f = new FunctionBuilder(['i32'], ['i32']);
    this.f = f;
    this.bits = bits;
    [this.fuel] = f.parameters;
    this.gprs = GPR_NAMES.map(() => f.local('i64'));
    this.flags = Object.fromEntries(FLAGS.map((flag) => [flag, f.local('i32')])) as Record<Flag, Local>;
    this.target = f.local('i64');
  }

  /** Wraps the body in the loading and saving of state. */
  build(body: () => void): void {
    const { f } = this;
    this.enclose(ZERO, body);
    for (const index of this.written) f.emit(i64.store(ZERO, this.gprs[index].get, gprOffset(index)));
    f.emit(i32.store(ZERO, this.packedFlags(), STATE.rflags), i64.store(ZERO, this.target.get, STATE.rip));
    f.emit(i32.store(ZERO, this.fuel.get, STATE.fuel), stopCode('left'));
  }

  /** A local that is free again after `releaseLocals`. */
  borrow(type: ValueType): Local {
    const local = this.spare[type].pop() ?? this.f.local(type);
    this.borrowed.push([type, local]);
    return local;
  }

  releaseLocals(): void {
    for (const [type, local] of this.borrowed.splice(0)) this.spare[type].push(local);
  }

  cell(offset: number, type: CellType): Cell {
    const { load, store } = CELL_TYPES[type];
    return { get: () => load(ZERO, offset), set: (value) => store(ZERO, value, offset) };
  }

  /** Follows each write to a general register. */
  noteWrite(index: number): void {
    this.written.add(index);
    if (index === RSP) this.followStack();
  }

  askHost(name: keyof typeof HOST, ...operands: Code[]): Code {
    return call(HOST[name], ...operands);
  }

  /** The bounds of the window that serves a kept address, and its heap offset if it lies within them. */
  windowFor(address: Code, write: boolean): { low: Code; high: Code; offset: Code } {
    const pair = this.borrow('i32');
    const window = STATE.windows + (write ? WINDOW.write : WINDOW.read);
    this.f.emit(pair.set(pairDistance(address)));
    return {
      low: i64.load(pair.get, window + WINDOW.low),
      high: i64.load(pair.get, window + WINDOW.high),
      offset: i32.add(i32.wrap(address), i32.load(pair.get, window + WINDOW.delta)),
    };
  }

  /** Whether `size` bytes at a kept address lie in an open window, and their heap offset if they do. */
  lookUp(address: Code, size: Code, write: boolean): { allowed: Code; offset: Code } {
    const { low, high, offset } = this.windowFor(address, write);
    return { allowed: i32.and(i64.ge_s(address, low), i64.le_s(address, i64.sub(high, size))), offset };
  }

  /** Checks an access by the instruction at `at`, and gives its heap offset. */
  access(address: Code, size: number, write: boolean, at: number, refund: number): Code {
    const { f } = this;
    const { allowed, offset } = this.lookUp(address, i64.const(size), write);
    const result = this.borrow('i32');
    f.emit(result.set(offset));
    f.if(i32.eqz(allowed), () => {
      f.emit(result.set(this.askHost('access', f64.convert_s(address), ...[size, Number(write), at].map(i32.const))));
      f.if(i32.lt_s(result.get, ZERO), () => this.abort('refused', at, refund));
    });
    return result.get;
  }

  markStop(address: number): void {
    this.f.emit(i32.store(ZERO, i32.const(address), STATE.stoppedAt));
  }

  /** Ends the run without saving registers. `refund` is fuel taken for instructions that will not run. */
  abort(stop: Stop, address: number, refund: number): void {
    this.markStop(address);
    this.f.emit(i32.store(ZERO, i32.add(this.fuel.get, i32.const(refund)), STATE.fuel), ret(stopCode(stop)));
  }

  packedFlags(flags: readonly Flag[] = FLAGS): Code {
    return flags
      .map((flag) => i32.shl(this.flags[flag].get, i32.const(FLAG_BITS[flag])))
      .reduce((a, b) => i32.or(a, b));
  }

  unpackFlags(word: Code, flags: readonly Flag[] = FLAGS): void {
    for (const flag of flags) {
      this.f.emit(this.flags[flag].set(i32.and(i32.shr_u(word, i32.const(FLAG_BITS[flag])), i32.const(1))));
    }
  }

  /** Loads the general registers and the flags from the state at that heap offset, and runs the body until it leaves. */
  private enclose(state: Code, body: () => void): void {
    const { f } = this;
    for (const [index, gpr] of this.gprs.entries()) f.emit(gpr.set(i64.load(state, gprOffset(index))));
    const flags = this.borrow('i32');
    f.emit(flags.set(i32.load(state, STATE.rflags)));
    this.unpackFlags(flags.get);
    this.followStack();
    f.block((leave) => {
      this.leave = leave;
      body();
    });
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
