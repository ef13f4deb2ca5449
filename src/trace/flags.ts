import { type Instruction, isRepeated } from '../x86/instruction.ts';
import { flagMask, RCX } from '../x86/registers.ts';
import { numberIn, registerIn } from './registers.ts';

const SHIFTS = /^(s[ha][lr]d?|r[oc][lr])$/;

/** Sets of flags, laid out as RFLAGS. `modified` includes the undefined ones. */
type FlagEffect = Pick<Instruction['flags'], 'modified' | 'undefined'>;
const NO_EFFECT: FlagEffect = { modified: 0, undefined: 0 };

/** What one run of an instruction does to the flags. The decoder cannot know a count that is in rcx. */
export function flagEffectOf(instruction: Instruction, before: Uint8Array): FlagEffect {
  const { mnemonic, operands, flags } = instruction;
  const rcx = numberIn(registerIn(before, 'gpr', RCX));
  if (isRepeated(instruction) && rcx === 0n) return NO_EFFECT;
  if (!SHIFTS.test(mnemonic) || operands.at(-1)?.kind !== 'gpr') return flags;
  const count = rcx & (operands[0].size === 8 ? 63n : 31n);
  if (count === 0n) return NO_EFFECT;
  return count === 1n ? { ...flags, undefined: flags.undefined & ~flagMask('of') } : flags;
}
