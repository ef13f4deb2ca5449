import type { Builder } from '../ir/builder.ts';
import type { Value } from '../ir/nodes.ts';
import { flagRegister, gprRegister } from '../ir/registers.ts';
import { i64 } from '../ir/values.ts';
import type { Image } from '../x86/image.ts';
import type { GprOperand, Instruction, MemoryOperand, Operand } from '../x86/instruction.ts';
import { type Flag, RSP, THREAD_BASE } from '../x86/registers.ts';
import { ones, truncate } from './bits.ts';

export const gpr = (index: number, size: number): GprOperand => ({ kind: 'gpr', index, size });

/** What an instruction's meaning is written against: its operands, the flags and memory. */
export class Context {
  readonly f: Builder;
  readonly image: Image;
  readonly instruction: Instruction;
  readonly operands: Operand[];
  /** The size of the first operand. */
  readonly size: number;
  /** The size of a pointer. */
  readonly wordSize: number;

  constructor(f: Builder, image: Image, instruction: Instruction) {
    this.f = f;
    this.image = image;
    this.instruction = instruction;
    this.operands = instruction.operands;
    this.size = instruction.operands[0]?.size ?? 0;
    this.wordSize = image.bits / 8;
  }

  /** Evaluates now, and once. */
  keep(value: Value): Value {
    return this.f.keep(value);
  }

  immediate(): number {
    const operand = this.operands.findLast((each) => each.kind === 'immediate');
    return Number(operand?.value);
  }

  flag(flag: Flag): Value {
    return flagRegister(flag);
  }

  /** With a condition that does not hold, the flags keep their values. */
  setFlags(values: Partial<Record<Flag, Value>>, condition?: Value): void {
    for (const flag of Object.keys(values) as Flag[]) this.f.set(flagRegister(flag), values[flag] as Value, condition);
  }

  /** The operand's offset in its segment, as `lea` gives it. */
  offsetOf({ base, index, scale, displacement, addressSize }: MemoryOperand): Value {
    const terms: Value[] = [];
    if (base !== undefined) terms.push(gprRegister(base));
    if (index !== undefined) terms.push(scale > 1 ? i64.mul(gprRegister(index), i64.const(scale)) : gprRegister(index));
    if (displacement !== 0n || terms.length === 0) terms.push(i64.const(displacement));
    return truncate(
      terms.reduce((a, b) => i64.add(a, b)),
      addressSize,
    );
  }

  addressOf(operand: MemoryOperand): Value {
    const offset = this.offsetOf(operand);
    return this.keep(operand.thread ? truncate(i64.add(offset, i64.const(THREAD_BASE)), this.wordSize) : offset);
  }

  /** An integer in memory. */
  load(address: Value, size: number): Value {
    return this.f.load(address, size)[0];
  }

  /** An integer operand's value now. */
  read(operand: Operand): Value {
    if (operand.kind === 'immediate') return i64.const(operand.value);
    if (operand.kind === 'memory') return this.load(this.addressOf(operand), operand.size);
    const { index, size, high } = operand as GprOperand;
    const whole = gprRegister(index);
    return this.keep(truncate(high ? i64.shr_u(whole, i64.const(8)) : whole, size));
  }

  /** Writes the low bytes of a value to an integer operand. */
  write(operand: Operand, value: Value): void {
    if (operand.kind === 'memory') this.f.store(this.addressOf(operand), operand.size, [value]);
    else this.writeRegister(operand as GprOperand, value);
  }

  /** With a condition that does not hold, not even the upper half of a 32-bit register is cleared. */
  writeRegister({ index, size, high }: GprOperand, value: Value, condition?: Value): void {
    const register = gprRegister(index);
    const part = high ? i64.shl(truncate(value, 1), i64.const(8)) : truncate(value, size);
    const whole = size >= 4 ? part : i64.or(i64.and(register, i64.const(high ? ~0xff00n : ~ones(size))), part);
    this.f.set(register, whole, condition);
  }

  push(value: Value, size: number): void {
    const rsp = gpr(RSP, this.wordSize);
    this.write(rsp, i64.sub(this.read(rsp), i64.const(size)));
    this.f.store(this.read(rsp), size, [value]);
  }

  /** `extra` more bytes are dropped after the value. */
  pop(size: number, extra = 0): Value {
    const rsp = gpr(RSP, this.wordSize);
    const top = this.read(rsp);
    const value = this.load(top, size);
    this.write(rsp, i64.add(top, i64.const(size + extra)));
    return value;
  }
}
