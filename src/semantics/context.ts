import type { Stop } from '../engines/machine.ts';
import { type Code, i64, type ValueType } from '../engines/wasm/binary/code.ts';
import type { FunctionBuilder, Local } from '../engines/wasm/binary/function.ts';
import type { Frame } from '../engines/wasm/frame.ts';
import type { GprOperand, Instruction, MemoryOperand, Operand } from '../x86/instruction.ts';
import { type Flag, flagMask, RSP, THREAD_BASE } from '../x86/registers.ts';
import { LOAD, ones, STORE, truncate } from './bits.ts';

export const gpr = (index: number, size: number): GprOperand => ({ kind: 'gpr', index, size });

/** What an instruction's meaning is written against: operands, flags and checked memory. */
export class Context {
  readonly frame: Frame;
  readonly f: FunctionBuilder;
  readonly instruction: Instruction;
  readonly operands: Operand[];
  /** The size of the first operand. */
  readonly size: number;
  /** The size of a pointer. */
  readonly wordSize: number;
  private readonly liveFlags: number;
  private readonly refund: number;

  constructor(frame: Frame, instruction: Instruction, liveFlags: number, refund: number) {
    this.frame = frame;
    this.f = frame.f;
    this.instruction = instruction;
    this.operands = instruction.operands;
    this.size = instruction.operands[0]?.size ?? 0;
    this.wordSize = frame.bits / 8;
    this.liveFlags = liveFlags;
    this.refund = refund;
  }

  variable(type: ValueType, value: Code): Local {
    const local = this.frame.borrow(type);
    this.f.emit(local.set(value));
    return local;
  }

  /** Evaluates now, and once. */
  keep(value: Code, type: ValueType = 'i64'): Code {
    return this.variable(type, value).get;
  }

  immediate(): number {
    const operand = this.operands.findLast((each) => each.kind === 'immediate');
    return Number(operand?.value);
  }

  stopIf(condition: Code, stop: Stop): void {
    this.f.if(condition, () => this.frame.abort(stop, this.instruction.address, this.refund));
  }

  flag(flag: Flag): Code {
    return this.frame.flags[flag].get;
  }

  /** Sets those of the flags that something will read. */
  setFlags(values: Partial<Record<Flag, Code>>): void {
    for (const [flag, value] of Object.entries(values) as [Flag, Code][]) {
      if (this.liveFlags & flagMask(flag)) this.f.emit(this.frame.flags[flag].set(value));
    }
  }

  /** The operand's offset in its segment, as `lea` gives it. */
  offsetOf({ base, index, scale, displacement, addressSize }: MemoryOperand): Code {
    const terms: Code[] = [];
    if (base !== undefined) terms.push(this.frame.gprs[base].get);
    if (index !== undefined) terms.push(i64.mul(this.frame.gprs[index].get, i64.const(scale)));
    if (displacement !== 0n || terms.length === 0) terms.push(i64.const(displacement));
    return truncate(
      terms.reduce((a, b) => i64.add(a, b)),
      addressSize,
    );
  }

  addressOf(operand: MemoryOperand): Code {
    const offset = this.offsetOf(operand);
    return this.keep(operand.thread ? truncate(i64.add(offset, i64.const(THREAD_BASE)), this.wordSize) : offset);
  }

  /** Checks an access at a kept address, and gives its heap offset. */
  access(address: Code, size: number, write: boolean): Code {
    return this.frame.access(address, size, write, this.instruction.address, this.refund);
  }

  /** An integer operand's value now. */
  read(operand: Operand): Code {
    if (operand.kind === 'immediate') return i64.const(operand.value);
    if (operand.kind === 'memory') {
      return this.keep(LOAD[operand.size](this.access(this.addressOf(operand), operand.size, false)));
    }
    const { index, size, high } = operand as GprOperand;
    const whole = this.frame.gprs[index].get;
    return this.keep(truncate(high ? i64.shr_u(whole, i64.const(8)) : whole, size));
  }

  /** Writes the low bytes of a value to an integer operand. */
  write(operand: Operand, value: Code): void {
    if (operand.kind === 'memory') {
      this.f.emit(STORE[operand.size](this.access(this.addressOf(operand), operand.size, true), value));
      return;
    }
    const { index, size, high } = operand as GprOperand;
    const register = this.frame.gprs[index];
    const shift = high ? 8n : 0n;
    const part = truncate(value, size);
    const rest = i64.and(register.get, i64.const(~(ones(size) << shift)));
    this.f.emit(register.set(size >= 4 ? part : i64.or(rest, i64.shl(part, i64.const(shift)))));
    this.frame.noteWrite(index);
  }

  push(value: Code, size: number): void {
    const rsp = gpr(RSP, this.wordSize);
    this.write(rsp, i64.sub(this.read(rsp), i64.const(size)));
    this.f.emit(STORE[size](this.access(this.read(rsp), size, true), value));
  }

  /** `extra` more bytes are dropped after the value. */
  pop(size: number, extra = 0): Code {
    const rsp = gpr(RSP, this.wordSize);
    const top = this.read(rsp);
    const value = this.keep(LOAD[size](this.access(top, size, false)));
    this.write(rsp, i64.add(top, i64.const(size + extra)));
    return value;
  }
}
