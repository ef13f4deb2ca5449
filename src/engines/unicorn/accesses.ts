import type { Program } from '../../objects/program.ts';
import { withRawInstruction } from '../../x86/decode.ts';
import { iced } from '../../x86/iced.ts';
import { type Instruction, isRepeated } from '../../x86/instruction.ts';

/** A load or store that an instruction is known to make. Only its address is left to Unicorn. */
export interface ExpectedAccess {
  instruction: Instruction;
  size: number;
  write: boolean;
  aligned: boolean;
  /** It pushes or pops, so its address is the stack pointer. */
  atStackTop: boolean;
  /** It is the first of one repeat of a string instruction. */
  startsRepeat: boolean;
}

const ANY_ALIGNMENT = /^(movup[sd]|movdqu|lddqu|pcmp[ei]str[im](64)?)$/;

function memoryUses(program: Program, instruction: Instruction): { size: number; kind: string }[] {
  const { InstructionInfoFactory, MemorySizeExt, OpAccess } = iced();
  return withRawInstruction(program, instruction.address, (raw) => {
    const factory = new InstructionInfoFactory();
    const info = factory.info(raw);
    const uses = info.usedMemory().map((use) => {
      // The decoder gives no size for a repeated string instruction.
      const size = MemorySizeExt.size(use.memorySize) || instruction.operands[0].size;
      const kind = OpAccess[use.access];
      use.free();
      return { size, kind };
    });
    info.free();
    factory.free();
    return uses;
  });
}

/** In the order that Unicorn makes them: loads, then stores. */
export function accessesOf(program: Program, instruction: Instruction): ExpectedAccess[] {
  const { mnemonic, stackChange } = instruction;
  const uses = memoryUses(program, instruction);
  const loads = uses.filter(({ kind }) => kind.includes('Read'));
  const stores = uses.filter(({ kind }) => kind.includes('Write'));
  return [...loads, ...stores].map(({ size }, index) => {
    const write = index >= loads.length;
    return {
      instruction,
      size,
      write,
      aligned: size === 16 && !ANY_ALIGNMENT.test(mnemonic),
      atStackTop: write ? stackChange < 0 : stackChange > 0 || mnemonic === 'leave',
      startsRepeat: index === 0 && isRepeated(instruction),
    };
  });
}
