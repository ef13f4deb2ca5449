import type { Instruction } from '../x86/instruction.ts';
import type { MaskSource, RegisterWrite, StepAccess, StepMask } from './recording.ts';
import { nameOfRegister, numberIn, type RegisterUse, registerIn } from './registers.ts';

/** Instructions whose lane i comes from lane i of each input, and from no other. */
const LANEWISE =
  /^v?(mov(dq[au]\d*|[au]p[sd]|ntdqa)|lddqu|pcmp(eq|gt|u)?[bwdq]|ptestn?m[bwdq]|p(min|max)[su][bwdq]|p(andn?|x?or)[dq]?|(andn?|x?or)p[sd]|pternlog[dq]|p(add|sub)(u?s)?[bwdq])$/;
const GATHERS_BITS = /^v?(pmovmskb|movmskp[sd]|pmov[bwdq]2m)$/;
const COMPARES = /^v?p(cmp|test)/;
const LANE_SIZES: Record<string, number> = { b: 1, w: 2, d: 4, q: 8 };
/** Two, as in memcmp. A mask of more blocks than that is shown under its register. */
const MOST_SOURCES = 2;

/** The memory that a vector register's lanes come from. Null if there is no simple answer. */
type Origin = { blocks: MaskSource[]; isComputed: boolean } | null;
const CONSTANT: Origin = { blocks: [], isComputed: true };

function laneSizeOf(mnemonic: string): number {
  if (/p[sd]$/.test(mnemonic) && !mnemonic.startsWith('vp')) return mnemonic.endsWith('s') ? 4 : 8;
  return LANE_SIZES[mnemonic.replace(/2m$/, '').slice(-1)] ?? 1;
}

/** Follows loaded bytes through the vector registers, so that a mask can be shown under the bytes it stands for. */
export class MaskFinder {
  private readonly origins = new Map<number, Origin>();

  /** Takes each step in turn. `read` is the registers that it reads, and `before` holds their values. */
  next(
    instruction: Instruction,
    read: readonly RegisterUse[],
    before: Uint8Array,
    writes: readonly RegisterWrite[],
    accesses: readonly StepAccess[],
  ): StepMask | undefined {
    const { mnemonic, operands } = instruction;
    const [target] = operands;
    if (target?.kind !== 'vector' && target?.kind !== 'mask' && !GATHERS_BITS.test(mnemonic)) return undefined;
    const write = writes.find(({ kind, index }) => 'index' in target && kind === target.kind && index === target.index);
    if (!write) return undefined;
    const inputs = read.filter(({ kind }) => kind === 'vector');
    const origin = this.originOf(instruction, inputs, before, accesses);
    if (write.kind === 'vector') {
      const isUniform = write.after.subarray(0, write.size).every((byte, at) => byte === write.after[at % 4]);
      this.origins.set(write.index, origin ?? (isUniform && !LANEWISE.test(mnemonic) ? CONSTANT : null));
      return undefined;
    }
    // One mask register made from others stands for no bytes.
    const bytes = inputs[0]?.size ?? 0;
    const laneSize = bytes > 0 ? laneSizeOf(mnemonic) : 1;
    const value = numberIn(write.after);
    const count = bytes / laneSize || Math.max(16, 2 ** Math.ceil(Math.log2(value.toString(2).length)));
    const blocks = origin?.blocks.filter((block) => block.bytes.length >= bytes) ?? [];
    const inRegisters = inputs.map((input) => ({
      register: nameOfRegister(input, 64),
      bytes: registerIn(before, 'vector', input.index).slice(),
    }));
    return {
      name: write.name,
      bits: Array.from({ length: count }, (_, lane) => ((value >> BigInt(lane)) & 1n) === 1n),
      laneSize,
      sources: (blocks.length > 0 ? blocks : inRegisters).map((each) => ({
        ...each,
        bytes: each.bytes.subarray(0, bytes),
      })),
    };
  }

  private originOf(
    { mnemonic, operands }: Instruction,
    inputs: readonly RegisterUse[],
    before: Uint8Array,
    accesses: readonly StepAccess[],
  ): Origin {
    if (!LANEWISE.test(mnemonic) && !GATHERS_BITS.test(mnemonic)) return null;
    const memory = operands.find((operand) => operand.kind === 'memory');
    const isWhole = !memory?.broadcast && accesses.length === 1 && accesses[0].size === memory?.size;
    if (memory && !memory.broadcast && !isWhole) return null;
    const blocks: MaskSource[] = [];
    for (const { index, size } of inputs) {
      const origin = this.origins.get(index) ?? null;
      // A compare that found nothing leaves zeros, which routines use again as the constant zero.
      const isZero = registerIn(before, 'vector', index)
        .subarray(0, size)
        .every((byte) => byte === 0);
      if (isZero && COMPARES.test(mnemonic) && origin?.isComputed && (memory || inputs.some(this.isLoaded))) continue;
      if (!origin) return null;
      blocks.push(...origin.blocks);
    }
    if (isWhole && accesses[0].bytes) blocks.push({ address: accesses[0].address, bytes: accesses[0].bytes });
    const distinct = [...new Map(blocks.map((block) => [block.address, block])).values()];
    const isCopy = /mov|lddqu/.test(mnemonic) && (memory !== undefined || inputs.every(this.isLoaded));
    return distinct.length > MOST_SOURCES ? null : { blocks: distinct, isComputed: !isCopy };
  }

  private readonly isLoaded = ({ index }: RegisterUse): boolean => this.origins.get(index)?.isComputed === false;
}
