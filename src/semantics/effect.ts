/** From a decoded instruction to all that it does. */

import { Builder } from '../ir/builder.ts';
import type { Effect, Fault, Value } from '../ir/nodes.ts';
import { statusRegister } from '../ir/registers.ts';
import { i32, i64 } from '../ir/values.ts';
import { overlapsGap } from '../x86/decode.ts';
import type { Image } from '../x86/image.ts';
import { fencesStores, type Instruction, type MemoryOperand, storesNonTemporally } from '../x86/instruction.ts';
import { featuresLacking } from '../x86/levels.ts';
import { flagMask, STATUS_FLAGS } from '../x86/registers.ts';
import { Context } from './context.ts';
import { eachFlag, undefinedFlag } from './flags.ts';
import type { Spec } from './spec.ts';
import { hasMeaning, specFor } from './table.ts';

const TRAPS: Record<string, Fault> = {
  invalid: 'invalid',
  ud0: 'invalid',
  ud1: 'invalid',
  ud2: 'invalid',
  int3: 'breakpoint',
};

const OLDER_MEANINGS: Record<string, string> = { tzcnt: 'bsf', lzcnt: 'bsr' };
const SCAN_FLAGS = { read: 0, modified: STATUS_FLAGS, cleared: 0, set: 0, undefined: STATUS_FLAGS & ~flagMask('zf') };

/** A processor that lacks `tzcnt` and `lzcnt` ignores their prefix, and runs them as `bsf` and `bsr`. */
function asRunBy({ cpu }: Image, instruction: Instruction): Instruction {
  const mnemonic = OLDER_MEANINGS[instruction.mnemonic];
  const isOlder = mnemonic && featuresLacking(instruction, cpu).length > 0;
  return isOlder ? { ...instruction, mnemonic, features: [], flags: SCAN_FLAGS } : instruction;
}

/** Why the instruction can never finish, whatever the state. */
export function faultAt(image: Image, instruction: Instruction): Fault | undefined {
  if (overlapsGap(image, instruction)) return 'unsupported';
  if (instruction.privileged) return 'privileged';
  if (instruction.mnemonic in TRAPS) return TRAPS[instruction.mnemonic];
  if (featuresLacking(asRunBy(image, instruction), image.cpu).length > 0) return 'absent';
  return hasMeaning(instruction) ? undefined : 'unsupported';
}

function describe(image: Image, instruction: Instruction): Effect {
  const f = new Builder();
  const fault = faultAt(image, instruction);
  if (fault) {
    f.stopIf(i32.const(1), fault);
    return f.finish();
  }
  const { meaning, ownsFlags } = specFor(instruction) as Spec;
  const c = new Context(f, image, instruction);
  const control = meaning(c) ?? undefined;
  const { flags, address } = instruction;
  if (flags.modified && !ownsFlags) {
    c.setFlags(eachFlag(flags.cleared | flags.set, (flag) => i32.const(flags.set & flagMask(flag) ? 1 : 0)));
    c.setFlags(eachFlag(flags.undefined, undefinedFlag));
  }
  if (storesNonTemporally(instruction)) f.set(statusRegister('unfencedStore'), i64.const(address));
  if (fencesStores(instruction)) f.set(statusRegister('unfencedStore'), i64.const(0));
  return f.finish(control);
}

const described = new WeakMap<Instruction, Effect>();

/**
 * The whole IR of an instruction that was decoded from this image, while the alignment-check flag is clear.
 * One that can never finish is a lone `stop`.
 */
export function effectOf(image: Image, instruction: Instruction): Effect {
  const effect = described.get(instruction) ?? describe(image, asRunBy(image, instruction));
  described.set(instruction, effect);
  return effect;
}

/** The address that an instruction only hints at to the cache, which changes nothing but time. It has no temporaries. */
export function prefetchedBy(image: Image, instruction: Instruction): Value | undefined {
  if (!/^(prefetch|cldemote)/.test(instruction.mnemonic)) return undefined;
  return new Context(new Builder(), image, instruction).offsetOf(instruction.operands[0] as MemoryOperand);
}
