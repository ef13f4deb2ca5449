import type { Code } from '../engines/wasm/binary/code.ts';
import type { Instruction } from '../x86/instruction.ts';
import type { Context } from './context.ts';

/**
 * What an instruction does. Flags that the decoder knows to be cleared, set or undefined are seen to afterwards.
 * A conditional branch gives its condition; an indirect jump, call or return sets the frame's target.
 */
// biome-ignore lint/suspicious/noConfusingVoidType: most meanings return nothing
export type Meaning = (c: Context) => Code | void;

export interface Entry {
  meaning: Meaning;
  /** False for forms of the mnemonic that the meaning does not cover. */
  accepts?: (instruction: Instruction) => boolean;
  /** True when a count of zero would leave the flags alone. The meaning then sets all that it changes. */
  mayKeepFlags?: (instruction: Instruction) => boolean;
  /** Whether the meaning covers the AVX-512 encoding, with its masks and broadcasts. */
  evex?: boolean;
}

/** By mnemonic. */
export type Entries = Record<string, Entry | Meaning>;

/** One entry under several mnemonics, which spaces separate. */
export const all = (mnemonics: string, entry: Entry | Meaning): Entries =>
  Object.fromEntries(mnemonics.split(' ').map((mnemonic) => [mnemonic, entry]));
