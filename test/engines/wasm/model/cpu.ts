/** A CPU for the scalar model: it works lane by lane on BigInts, and shares no meaning with the engine. */

import type { Stop } from '../../../../src/engines/machine.ts';
import { gprOffset, maskOffset, STATE, vectorOffset } from '../../../../src/engines/state.ts';
import { PAGE } from '../../../../src/x86/image.ts';
import type { Instruction, MemoryOperand, Operand } from '../../../../src/x86/instruction.ts';
import { type Flag, flagMask, STATUS_FLAGS } from '../../../../src/x86/registers.ts';
import { DATA, EDGE, type Outcome, REGISTERS_SIZE } from '../../support/snapshot.ts';

export class Fault {
  constructor(readonly stop: Stop) {}
}

/** Mnemonics, and what they do. The groups of the pattern follow the CPU as arguments. */
export type Rule = [RegExp, (cpu: Cpu, ...groups: string[]) => void];

const SIZES = { b: 1, w: 2, d: 4, q: 8, ps: 4, pd: 8, ss: 4, sd: 8, 8: 1, 16: 2, 32: 4, 64: 8 };
/** The bytes in a lane, from the part of a mnemonic that names it. */
export const sizeOf = (suffix: string): number => SIZES[suffix];

const REGISTERS = { gpr: gprOffset, mask: maskOffset, vector: vectorOffset };

export class Cpu {
  readonly operands: Operand[];
  /** The size of the widest vector register. */
  readonly length: number;
  readonly immediate: number;
  private readonly instruction: Instruction;
  /** The registers, and then the whole data page. */
  private readonly bytes = Buffer.alloc(REGISTERS_SIZE + PAGE);

  constructor(instruction: Instruction, before: Buffer) {
    this.instruction = instruction;
    this.operands = instruction.operands;
    this.length = Math.max(0, ...this.operands.map((each) => (each.kind === 'vector' ? each.size : 0)));
    this.immediate = Number(this.operands.find((each) => each.kind === 'immediate')?.value);
    before.copy(this.bytes, 0, 0, REGISTERS_SIZE + EDGE);
    before.copy(this.bytes, REGISTERS_SIZE + PAGE - EDGE, REGISTERS_SIZE + EDGE);
    this.bytes.writeUInt32LE(instruction.next, STATE.rip);
  }

  get outcome(): Outcome {
    const parts = [this.bytes.subarray(0, REGISTERS_SIZE + EDGE), this.bytes.subarray(-EDGE)];
    return { stop: 'stepped', after: Buffer.concat(parts) };
  }

  /** The write mask. Without one, every lane is selected. */
  get mask(): bigint {
    return this.instruction.mask ? this.bytes.readBigUInt64LE(maskOffset(this.instruction.mask)) : -1n;
  }

  clearMask(): void {
    this.bytes.writeBigUInt64LE(0n, maskOffset(this.instruction.mask));
  }

  /** Memory faults only when a lane of it is asked for, so lanes that are masked off do not. */
  lane(operand: number, size: number, index: number): bigint {
    const start = this.place(this.operands[operand], size, index);
    return size === 8 ? this.bytes.readBigUInt64LE(start) : BigInt(this.bytes.readUIntLE(start, size));
  }

  signed(operand: number, size: number, index: number): bigint {
    return BigInt.asIntN(8 * size, this.lane(operand, size, index));
  }

  /** For the instructions whose exception class has no fault suppression. */
  touchAll(): this {
    for (const operand of this.operands) if (operand.kind === 'memory') this.place(operand, operand.size, 0);
    return this;
  }

  requireAlignment(): void {
    for (const operand of this.operands) {
      if (operand.kind === 'memory' && this.address(operand) % operand.size !== 0) throw new Fault('misaligned');
    }
  }

  /** Writes the lanes of the first operand that the mask selects. `otherwise` replaces merging. */
  produce(
    size: number,
    valueAt: (index: number) => bigint | boolean,
    {
      count = this.operands[0].size / size,
      otherwise = (index: number) => this.lane(0, size, index),
      selected = this.mask,
    } = {},
  ): void {
    const [to] = this.operands;
    const { zeroing, encoding } = this.instruction;
    const values = Array.from({ length: to.kind === 'mask' ? this.length / size : count }, (_, index) => {
      if ((selected >> BigInt(index)) & 1n) return BigInt(valueAt(index));
      return to.kind === 'memory' ? undefined : zeroing || to.kind === 'mask' ? 0n : otherwise(index);
    });
    if (to.kind === 'mask') {
      this.setScalar(8, BigInt(`0b${values.reverse().join('')}`));
      return;
    }
    if (to.kind === 'vector' && encoding !== 'legacy')
      this.bytes.fill(0, vectorOffset(to.index), vectorOffset(to.index + 1));
    for (const [index, value] of values.entries()) if (value !== undefined) this.store(size, index, value);
  }

  /** Writes the first operand: `size` bytes of memory, or a register with the rest cleared. */
  setScalar(size: number, value: bigint): void {
    const { kind } = this.operands[0];
    if (kind === 'vector') this.produce(size, () => value, { count: 1 });
    else this.store(kind === 'memory' ? size : 8, 0, BigInt.asUintN(8 * size, value));
  }

  /** Sets these status flags, and clears the others. */
  setFlags(values: Partial<Record<Flag, boolean>>): void {
    let flags = this.bytes.readUInt32LE(STATE.rflags) & ~STATUS_FLAGS;
    for (const [flag, isSet] of Object.entries(values)) if (isSet) flags |= flagMask(flag as Flag);
    this.bytes.writeUInt32LE(flags, STATE.rflags);
  }

  private store(size: number, index: number, value: bigint): void {
    const [start, bits] = [this.place(this.operands[0], size, index), BigInt.asUintN(8 * size, value)];
    if (size === 8) this.bytes.writeBigUInt64LE(bits, start);
    else this.bytes.writeUIntLE(Number(bits), start, size);
  }

  /** A gather's or a scatter's address depends on the lane. */
  private address({ base, index, indices, scale, displacement, addressSize }: MemoryOperand, lane = 0): number {
    const value = (register?: number) =>
      register === undefined ? 0n : this.bytes.readBigUInt64LE(gprOffset(register));
    const at = indices && vectorOffset(indices.index);
    const isWide = /(gather|scatter)q/.test(this.instruction.mnemonic);
    const steps = !at
      ? value(index)
      : isWide
        ? this.bytes.readBigInt64LE(at + 8 * lane)
        : BigInt(this.bytes.readInt32LE(at + 4 * lane));
    return Number(BigInt.asUintN(8 * addressSize, value(base) + steps * BigInt(scale) + displacement));
  }

  private place(operand: Operand, size: number, index: number): number {
    if (operand.kind !== 'memory') return REGISTERS[operand.kind]((operand as { index: number }).index) + size * index;
    const start =
      (operand.indices
        ? this.address(operand, index)
        : this.address(operand) + (operand.broadcast ? 0 : size * index)) - DATA;
    if (start < 0 || start + size > PAGE) throw new Fault('refused');
    return REGISTERS_SIZE + start;
  }
}
