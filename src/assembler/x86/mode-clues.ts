import type { ModeClaim } from '../mode.ts';
import { type Instruction, memoryOf, registersOf, sizeOf } from './instruction.ts';
import { WORD_SIZED } from './mnemonics.ts';
import { isStackPointer, needsLongMode } from './registers.ts';

const ONLY_64 = /^(cdqe|cqo|jrcxz|movsxd|movabs|(push|pop)fq|(movs|cmps|stos|lods|scas)q)$/;
const ONLY_32 = /^((push|pop)(ad?|fd)|jcxz|aa[adms]|da[as]|into)$/;

/** What an instruction says about the mode of its file. */
export function modeClue(instruction: Instruction): ModeClaim | undefined {
  const { mnemonic, operands } = instruction;
  const registers = registersOf(instruction);
  const long = registers.find(needsLongMode);
  if (long) return { bits: 64, ground: 'required', what: long.name };
  if (ONLY_64.test(mnemonic)) return { bits: 64, ground: 'required', what: mnemonic };
  if (ONLY_32.test(mnemonic)) return { bits: 32, ground: 'required', what: mnemonic };
  if (WORD_SIZED.has(mnemonic)) {
    const size = instruction.size ?? (operands[0]?.kind === 'immediate' ? undefined : sizeOf(operands[0]));
    const bits = size === 4 ? 32 : 64;
    if (size === 4 || size === 8) return { bits, ground: 'required', what: `a ${bits}-bit ${mnemonic}` };
  }
  // 64-bit code may use 32-bit addresses too, but hardly ever does outside lea.
  const memory = mnemonic === 'lea' ? undefined : memoryOf(instruction);
  const narrow = [memory?.base, memory?.index, registers.find(isStackPointer)].find((each) => each?.size === 4);
  if (narrow || mnemonic === 'endbr32') return { bits: 32, ground: 'likely', what: narrow?.name ?? mnemonic };
  return undefined;
}
