import type { Instruction } from '../x86/instruction.ts';
import type { RegisterWrite, StepAccess, Word } from './recording.ts';
import type { RegisterUse } from './registers.ts';

/** Instructions whose byte i comes from byte i of each input, but for a carry. */
const BYTEWISE = /^(mov|andn?|x?or|not|add|sub|lea)$/;
const SMALLEST_WORD = 4;

/** Follows loaded words through the general registers, so that each can be shown under the bytes it came from. */
export class WordFinder {
  private readonly words = new Map<number, Word | undefined>();

  /** Takes each step in turn, and sets the `word` of its writes. `read` is the registers that it reads. */
  next(instruction: Instruction, read: readonly RegisterUse[], writes: RegisterWrite[], accesses: StepAccess[]): void {
    const word = this.wordIn(instruction, read, accesses);
    for (const write of writes.filter(({ kind }) => kind === 'gpr')) {
      this.words.set(write.index, word);
      if (word) write.word = word;
    }
  }

  private wordIn(
    { mnemonic, operands }: Instruction,
    read: readonly RegisterUse[],
    [load]: StepAccess[],
  ): Word | undefined {
    if (!BYTEWISE.test(mnemonic) || operands[0].size < SMALLEST_WORD) return undefined;
    if (load) return load.bytes && { address: load.address, bytes: load.bytes };
    const words = read.flatMap(({ kind, index }) => (kind === 'gpr' && this.words.get(index)) || []);
    return words.find(({ bytes }) => bytes.length === operands[0].size);
  }
}
