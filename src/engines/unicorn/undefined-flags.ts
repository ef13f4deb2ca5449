/** Unicorn gives an undefined flag one fixed value, so a routine that relies on it could pass. Such a read is declined. */
import { inputsOf, type Value } from '../../ir/nodes.ts';
import { effectOf } from '../../semantics/effect.ts';
import { hasMeaning } from '../../semantics/table.ts';
import type { Image } from '../../x86/image.ts';
import type { Instruction } from '../../x86/instruction.ts';
import { flagMask } from '../../x86/registers.ts';

/** Sets of flags, laid out as RFLAGS. */
export interface FlagUse {
  instruction: Instruction;
  read: number;
  overwritten: number;
  mayBeUndefined: number;
}

/** Every `and` and `test` leaves AF undefined, and code that only saves the flags must not be declined for that. */
const WATCHED = ~flagMask('af');

const undefinedIn = (value: Value): number =>
  inputsOf(value).reduce((all, input) => all | undefinedIn(input), value.op === 'undefined' ? flagMask(value.flag) : 0);

export function flagUseOf(image: Image, instruction: Instruction): FlagUse {
  const { flags } = instruction;
  const read = flags.read & WATCHED;
  if (!hasMeaning(instruction))
    return { instruction, read, overwritten: flags.modified, mayBeUndefined: flags.undefined };
  const { statements, overwrittenFlags } = effectOf(image, instruction);
  const mayBeUndefined = statements.reduce(
    (all, each) => (each.kind === 'set' ? all | undefinedIn(each.value) : all),
    0,
  );
  return { instruction, read, overwritten: overwrittenFlags, mayBeUndefined };
}

/** Follows which flags may be undefined, through the instructions of a run. */
export class UndefinedFlags {
  private flags = 0;

  reset(): void {
    this.flags = 0;
  }

  /** Gives the first of the instructions that reads such a flag. */
  pass(uses: readonly FlagUse[]): Instruction | undefined {
    for (const { instruction, read, overwritten, mayBeUndefined } of uses) {
      if (read & this.flags) return instruction;
      this.flags = (this.flags & ~overwritten) | mayBeUndefined;
    }
    return undefined;
  }
}
