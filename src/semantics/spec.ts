import type { Value } from '../ir/nodes.ts';
import type { Instruction } from '../x86/instruction.ts';
import type { Context } from './context.ts';

/**
 * What an instruction does. Flags that the decoder knows to be cleared, set or undefined are seen to afterwards.
 * A conditional branch gives its condition; an indirect jump, call or return gives its target.
 */
// biome-ignore lint/suspicious/noConfusingVoidType: most meanings return nothing
export type Meaning = (c: Context) => Value | void;

/** A meaning, and the forms of an instruction that it covers. */
export interface Spec {
  meaning: Meaning;
  /** False for forms of the mnemonic that the meaning does not cover. */
  accepts?: (instruction: Instruction) => boolean;
  /** True when the meaning knows better than the decoder which flags are undefined, and so sets them all. */
  ownsFlags?: boolean;
  /** Whether the meaning covers the AVX-512 encoding, with its masks and broadcasts. */
  evex?: boolean;
}

/** By mnemonic. */
export type Specs = Record<string, Spec | Meaning>;

/** One spec under several mnemonics, which spaces separate. */
export const all = (mnemonics: string, spec: Spec | Meaning): Specs =>
  Object.fromEntries(mnemonics.split(' ').map((mnemonic) => [mnemonic, spec]));

/** For instructions with no effect here, and those whose only effect is on flags that the decoder knows of. */
export const nothing: Meaning = () => {};
