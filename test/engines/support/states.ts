/** Seeded states to start an instruction from. */

import { gprOffset, maskOffset, STATE, vectorOffset } from '../../../src/engines/state.ts';
import { IMAGE_BASE } from '../../../src/objects/program.ts';
import { PAGE } from '../../../src/x86/image.ts';
import type { Instruction, MemoryOperand } from '../../../src/x86/instruction.ts';
import { ALL_FLAGS, type Bits, RAX, RBP, RCX, RDX, RSP } from '../../../src/x86/registers.ts';
import { Random, times } from './random.ts';
import { addressNearGuard, DATA, REGISTERS_SIZE, SNAPSHOT_SIZE } from './snapshot.ts';

const POOL_SIZE = 4096;
const source = new Random('pools');

function pool(laneSize: number, next: () => number | bigint): Buffer {
  const bytes = Buffer.alloc(POOL_SIZE + 8);
  for (let at = 0; at < POOL_SIZE; at += laneSize) bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(next())), at);
  return bytes;
}

const INTEGERS = pool(8, () => source.edgy());
/** Vectors and memory come from one of these at a time, so that lanes are often equal, or in range as counts. */
const POOLS = [
  INTEGERS,
  pool(1, () => source.below(256)),
  pool(1, () => source.below(256)),
  pool(1, () => source.pick([0, 1, 0x7f, 0x80, 0xff])),
  pool(1, () => (source.oneIn(14) ? 0 : source.pick([0x61, 0x61, 0x62, 0xe9]))),
  pool(2, () => (source.oneIn(9) ? 0 : source.pick([1, 0x7fff, 0x8000, 0x8000, 0xffff]))),
  pool(4, () => source.pick([0, 1, -1, 2 ** 31, 2 ** 31 - 1])),
  ...[2, 4, 8].map((size) => pool(size, () => source.below(source.pick([3, 18, 9 * size])))),
];

/** Masks that a routine makes for the head or tail of a buffer, and others. */
function mask(random: Random): bigint {
  const low = (1n << BigInt(random.below(random.pick([4, 16, 65])))) - 1n;
  return BigInt.asUintN(64, random.pick([low, ~low, random.edgy(), random.quadword(), random.quadword()]));
}

export class State {
  readonly bytes = Buffer.alloc(SNAPSHOT_SIZE);
  private readonly bits: Bits;

  constructor(bits: Bits, random: Random) {
    this.bits = bits;
    const lanes = random.pick(POOLS);
    for (let at = STATE.vectors; at < SNAPSHOT_SIZE; at += 256) {
      const from = 8 * random.below((POOL_SIZE - 256) / 8);
      lanes.copy(this.bytes, at, from, from + 256);
    }
    for (let index = 0; index < bits / 4; index++) {
      this.set(index, INTEGERS.readBigUInt64LE(8 * random.below(POOL_SIZE / 8)));
    }
    this.bytes.writeUInt32LE(random.below(4096) & ALL_FLAGS, STATE.rflags);
    this.bytes.writeUInt32LE(IMAGE_BASE, STATE.rip);
  }

  get(index: number): bigint {
    return this.bytes.readBigUInt64LE(gprOffset(index));
  }

  set(index: number, value: number | bigint): void {
    this.bytes.writeBigUInt64LE(BigInt.asUintN(this.bits, BigInt(value)), gprOffset(index));
  }

  fillMemory(word: number): void {
    this.bytes.fill(Buffer.from(BigUint64Array.of(BigInt(word)).buffer, 0, this.bits / 8), REGISTERS_SIZE);
  }

  /** Sets the base register so that the operand lies at the address. Bits that addressing ignores stay random. */
  aim({ base, index, scale, displacement, addressSize }: MemoryOperand, address: number): void {
    if (base === undefined) return;
    const width = BigInt(8 * addressSize);
    const wanted = BigInt(address) - displacement - (index === undefined ? 0n : this.get(index) * BigInt(scale));
    this.set(base, ((this.get(base) >> width) << width) | BigInt.asUintN(8 * addressSize, wanted));
  }
}

/** Keeps operands that would nearly always fault, or that CPUs treat differently, in a useful range. */
function tame(state: State, { mnemonic, operands, repeat, encoding }: Instruction, random: Random): void {
  const [first, second] = operands;
  if (repeat || /^(loop|j.?cxz)/.test(mnemonic)) {
    // Intel and AMD differ on whether a repeat of zero times clears the upper halves of 32-bit pointers.
    const least = Number(operands.some((each) => each.kind === 'memory' && each.addressSize === 4));
    state.set(RCX, least + random.below(random.pick([2, 4, 24])));
  }
  if (/^bt[crs]?$/.test(mnemonic) && first.kind === 'memory' && second.kind === 'gpr') {
    state.set(second.index, random.below(1024) - 512);
  }
  if (/^i?div$/.test(mnemonic)) state.set(RDX, random.pick([0n, -1n, state.get(RDX), BigInt(random.below(9))]));
  if (mnemonic === 'cmpxchg' && first.kind === 'gpr' && random.oneIn(2)) state.set(RAX, state.get(first.index));
  if (/^cmpxchg\d/.test(mnemonic) && random.oneIn(2)) {
    state.fillMemory(7);
    for (const index of [RAX, RDX]) state.set(index, random.pick([0, 7, 7]));
  }
  const indices = operands.find((each) => each.kind === 'memory')?.indices;
  if (indices) {
    const size = /(gather|scatter)d/.test(mnemonic) ? 4 : 8;
    const offsets = times((encoding === 'evex' ? 64 : 32) / size, () => BigInt(random.below(16) - 8));
    const lanes = size === 4 ? Int32Array.from(offsets, Number) : BigInt64Array.from(offsets);
    state.bytes.set(new Uint8Array(lanes.buffer), vectorOffset(indices.index));
  }
  if (mnemonic.endsWith('ldmxcsr'))
    state.bytes.fill(Buffer.of(random.below(256), random.below(256), 0, 0), REGISTERS_SIZE);
  if (mnemonic.startsWith('popf')) state.fillMemory(random.below(4096) & ALL_FLAGS);
}

export function stateFor(bits: Bits, instruction: Instruction, random: Random): Buffer {
  const { mnemonic, operands, flow, stackChange } = instruction;
  const state = new State(bits, random);
  const masks = [instruction.mask, ...operands.map((each) => (each.kind === 'mask' ? each.index : 0))];
  for (const index of new Set(masks)) state.bytes.writeBigUInt64LE(mask(random), maskOffset(index));
  tame(state, instruction, random);

  const jumps = flow === 'return' || flow.startsWith('indirect');
  // Code addresses and flags in memory are whole words, and a masked `maskmovdqu` faults on some CPUs only.
  const staysInside = jumps || /^(popf|enter)|(maskmovdqu|ldmxcsr)$/.test(mnemonic);
  const place = (size: number) =>
    staysInside ? DATA + PAGE - 16 * (1 + random.below(8)) : addressNearGuard(random, size);
  if (stackChange !== 0) state.set(RSP, place(bits / 8));
  if (mnemonic === 'leave') state.set(RBP, place(bits / 8));
  if (jumps) {
    const target = IMAGE_BASE + 16 + random.below(1000);
    state.fillMemory(target);
    if (operands[0]?.kind === 'gpr') state.set(operands[0].index, target);
  }
  if (mnemonic === 'xlatb') state.set(RAX, random.below(256));
  for (const operand of operands) {
    if (operand.kind === 'memory' && mnemonic !== 'lea') state.aim(operand, place(operand.size));
  }
  return state.bytes;
}

export const statesFor = (bits: Bits, instruction: Instruction, random: Random, count: number): Buffer[] =>
  times(count, () => stateFor(bits, instruction, random));
