import type { Instruction } from 'iced-x86';
import { iced } from '../x86/iced.ts';
import type { Bits } from '../x86/registers.ts';
import type { Relocation, Section } from './object.ts';

const MAX_INSTRUCTION_SIZE = 15;

/** The instruction at an offset, with that offset as its address. The caller frees it. */
function decodeAt(bytes: Uint8Array, offset: number, bits: Bits): Instruction {
  const { Decoder, DecoderOptions } = iced();
  const decoder = new Decoder(bits, bytes.subarray(offset, offset + MAX_INSTRUCTION_SIZE), DecoderOptions.None);
  decoder.ip = BigInt(offset);
  const instruction = decoder.decode();
  decoder.free();
  return instruction;
}

export interface WalkStep {
  /** Valid until the walk moves on. */
  instruction: Instruction;
  offset: number;
  next: number;
  /** The relocations inside it. */
  relocations: Relocation[];
}

const relocationMaps = new WeakMap<Section, Map<number, Relocation>>();

export function relocationAt(section: Section, offset: number): Relocation | undefined {
  const byOffset = relocationMaps.get(section) ?? new Map(section.relocations.map((each) => [each.offset, each]));
  relocationMaps.set(section, byOffset);
  return byOffset.get(offset);
}

export const relocationsIn = (section: Section, offset: number, length: number): Relocation[] =>
  Array.from({ length }, (_, i) => relocationAt(section, offset + i) ?? []).flat();

/**
 * The instructions of an unlinked section that falling through and direct jumps lead to from `start`, nearest first.
 * Calls are stepped over. Offsets in `seen` are skipped, and those visited are added to it.
 */
export function* walk(section: Section, bits: Bits, start: number, seen = new Set<number>()): Generator<WalkStep> {
  const { FlowControl } = iced();
  const ends = [FlowControl.Return, FlowControl.IndirectBranch, FlowControl.UnconditionalBranch, FlowControl.Exception];
  const jumps = [FlowControl.ConditionalBranch, FlowControl.UnconditionalBranch];
  const queue = [start];
  for (const offset of queue) {
    if (seen.has(offset) || offset < 0 || offset >= section.bytes.length) continue;
    seen.add(offset);
    const instruction = decodeAt(section.bytes, offset, bits);
    try {
      const { length, flowControl } = instruction;
      const relocations = relocationsIn(section, offset, length);
      if (!ends.includes(flowControl)) queue.push(offset + length);
      if (jumps.includes(flowControl) && relocations.length === 0) queue.push(Number(instruction.nearBranchTarget));
      yield { instruction, offset, next: offset + length, relocations };
    } finally {
      instruction.free();
    }
  }
}
