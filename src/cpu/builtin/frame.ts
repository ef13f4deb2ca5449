import type { Bits } from '../../link/object.ts';
import { type Code, i32, i64, ret, select, type ValueType, ZERO } from '../../wasm/code.ts';
import { FunctionBuilder, type Label, type Local } from '../../wasm/function.ts';
import { STOPS, type Stop } from '../machine.ts';
import { FLAG_BITS, FLAGS, type Flag, GPR_NAMES, gprOffset, RSP, STATE } from '../state.ts';
import { WINDOW } from '../windows.ts';

const stopCode = (stop: Stop): Code => i32.const(STOPS.indexOf(stop));

/** A translated function: it takes fuel, keeps the general registers and flags in locals, and returns a stop. */
export class Frame {
  readonly f = new FunctionBuilder(['i32'], ['i32']);
  readonly bits: Bits;
  readonly fuel = this.f.parameters[0];
  readonly gprs = GPR_NAMES.map(() => this.f.local('i64'));
  readonly flags = Object.fromEntries(FLAGS.map((flag) => [flag, this.f.local('i32')])) as Record<Flag, Local>;
  /** Where an indirect jump or a return is going. */
  readonly target = this.f.local('i64');
  /** A branch here saves the state, with `target` as rip. */
  leave: Label = 0;
  private readonly spare: Record<ValueType, Local[]> = { i32: [], i64: [], f64: [], v128: [] };
  private readonly borrowed: [ValueType, Local][] = [];

  constructor(bits: Bits) {
    this.bits = bits;
  }

  /** Wraps the body in the loading and saving of state. `written` lists the registers that it may change. */
  build(body: () => void, written: ReadonlySet<number>): void {
    const { f } = this;
    for (const [index, gpr] of this.gprs.entries()) f.emit(gpr.set(i64.load(ZERO, gprOffset(index))));
    this.unpackFlags(i32.load(ZERO, STATE.rflags));
    this.followStack();
    f.block((leave) => {
      this.leave = leave;
      body();
    });
    for (const index of written) f.emit(i64.store(ZERO, this.gprs[index].get, gprOffset(index)));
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

  markStop(address: number): void {
    this.f.emit(i32.store(ZERO, i32.const(address), STATE.stoppedAt));
  }

  /** Ends the run without saving registers. `refund` is fuel taken for instructions that will not run. */
  abort(stop: Stop, address: number, refund: number): void {
    this.markStop(address);
    this.f.emit(i32.store(ZERO, i32.add(this.fuel.get, i32.const(refund)), STATE.fuel), ret(stopCode(stop)));
  }

  packedFlags(): Code {
    return FLAGS.map((flag) => i32.shl(this.flags[flag].get, i32.const(FLAG_BITS[flag]))).reduce((a, b) =>
      i32.or(a, b),
    );
  }

  unpackFlags(word: Code, flags: readonly Flag[] = FLAGS): void {
    for (const flag of flags) {
      this.f.emit(this.flags[flag].set(i32.and(i32.shr_u(word, i32.const(FLAG_BITS[flag])), i32.const(1))));
    }
  }

  /** Publishes the stack pointer, and moves the stack's windows so that the bus sees accesses below the red zone. */
  followStack(): void {
    const rsp = this.gprs[RSP].get;
    const low = this.borrow('i64');
    const floor = i64.load(ZERO, STATE.stackFloor);
    const windows = i32.load(ZERO, STATE.stackWindows);
    this.f.emit(
      i64.store(ZERO, rsp, gprOffset(RSP)),
      low.set(i64.sub(rsp, i64.load(ZERO, STATE.redZone))),
      low.set(select(i64.lt_s(low.get, floor), floor, low.get)),
    );
    this.f.if(windows, () => {
      for (const side of [WINDOW.read, WINDOW.write]) this.f.emit(i64.store(windows, low.get, side + WINDOW.low));
    });
  }
}
