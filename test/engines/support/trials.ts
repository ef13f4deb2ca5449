/** A trial is one encoding of a form, started from one state. */
import { createHash } from 'node:crypto';
import type { Engine } from '../../../src/engines/machine.ts';
import { gprOffset, STATE, vectorOffset } from '../../../src/engines/state.ts';
import { builtinEngine } from '../../../src/engines/wasm/machine.ts';
import { IMAGE_BASE } from '../../../src/objects/program.ts';
import { disassemble } from '../../../src/x86/disassemble.ts';
import { ALL_FLAGS, flagMask, RCX } from '../../../src/x86/registers.ts';
import { acceptedEncoding, type Encoding, type Form } from './forms.ts';
import { Random, times } from './random.ts';
import { type SeenAccess, withRig } from './rig.ts';
import { difference, type Outcome } from './snapshot.ts';
import { statesFor } from './states.ts';

export interface Trial extends Encoding {
  before: Buffer;
  /** What the engine made of it. */
  outcome: Outcome;
  accesses: SeenAccess[];
}

/** Forms whose immediate picks among operations, and how many values it has: each one is tried. */
const CONTROLS: [RegExp, number][] = [
  [/^Pcmp[ie]str[im]_/, 128],
  [/^EVEX_Vpternlogd_xmm/, 256],
  [/^EVEX_Vpcmpu?[bwdq]_kr_k1_xmm/, 8],
];

function encodingsOf({ name, modes, accepts }: Form, random: Random): Encoding[] {
  const controls = CONTROLS.find(([pattern]) => pattern.test(name))?.[1] ?? 0;
  const choices = [
    ...times(4, (index) => ({
      bits: modes[0],
      memory: index % 2 === 1,
      masked: index >= 2,
      absolute: index === 3 && !name.startsWith('EVEX'),
    })),
    ...times(2, (index) => ({ bits: modes[modes.length - 1], memory: index === 1, masked: random.oneIn(2) })),
    { bits: modes[0], memory: false, masked: false, aliased: true },
    ...times(controls, (control) => ({ bits: modes[0], memory: false, masked: false, control })),
  ];
  return choices.flatMap((each) => acceptedEncoding(name, { ...each, random }, accepts) ?? []);
}

/** Each round has other encodings and states. */
export function trialsOf(form: Form, round: number, engine: Engine = builtinEngine): Trial[] {
  const random = new Random(`${form.name} ${round}`);
  return encodingsOf(form, random).flatMap(({ program, instruction }) => {
    const count = instruction.encoding === 'evex' ? 6 : 10;
    return withRig(engine, program, (rig) =>
      statesFor(program.bits, instruction, random, count).map((before, index) => {
        rig.load(before);
        rig.setWindows(index % 2 === 0);
        return { program, instruction, before, outcome: rig.outcome(rig.machine.step()), accesses: rig.accesses };
      }),
    );
  });
}

/** A shift's flags depend on its count, which the decoder may not know. */
function undefinedFlags({ instruction: { mnemonic, operands, flags }, before }: Trial): number {
  if (!/^(s[ah][lr]d?|r[oc][lr])$/.test(mnemonic)) return flags.undefined;
  const [{ size }] = operands;
  const last = operands[operands.length - 1];
  const count = (last.kind === 'immediate' ? Number(last.value) : before[gprOffset(RCX)]) & (size === 8 ? 63 : 31);
  if (count === 0) return 0;
  const carry = /^(sh[lr]|sal)$/.test(mnemonic) && count >= 8 * size ? flagMask('cf') : 0;
  return carry | (count > 1 ? flagMask('of') : 0) | (mnemonic.startsWith('s') ? flagMask('af') : 0);
}

/** Clears what the manuals leave undefined, and the bytes of vector registers from `vectorSize` up. */
function defined(trial: Trial, { stop, after }: Outcome, vectorSize = 64): Outcome {
  // After a wild jump, a real CPU faults on the fetch.
  if (stop === 'left') return { stop: 'refused' };
  if (!after) return { stop };
  const bytes = Buffer.from(after);
  bytes.writeUInt32LE(bytes.readUInt32LE(STATE.rflags) & ALL_FLAGS & ~undefinedFlags(trial), STATE.rflags);
  for (let index = 0; vectorSize < 64 && index < 32; index++) {
    bytes.fill(0, vectorOffset(index) + vectorSize, vectorOffset(index + 1));
  }
  return { stop, after: bytes };
}

/** The forms that may stop as `unsupported` for some operands, because CPUs differ there. */
const MAY_DECLINE = /^(sh[lr]d|vmovdqa(32|64)|vmovap[sd])$/;
const isDeclined = ({ instruction, outcome }: Trial): boolean =>
  outcome.stop === 'unsupported' && MAY_DECLINE.test(instruction.mnemonic);

/** One line for each encoding on which the engine strays from the expected outcomes. */
export function disagreements(trials: Trial[], expected: Outcome[], vectorSize?: number): string[] {
  const found = new Map<unknown, string>();
  for (const [index, trial] of trials.entries()) {
    if (isDeclined(trial)) continue;
    const [wanted, got] = [expected[index], trial.outcome].map((each) => defined(trial, each, vectorSize));
    const how = difference(trial.before, wanted, got);
    const { program } = trial;
    if (how) found.set(program, `${program.bits}-bit ${disassemble(program, IMAGE_BASE)}: ${how}`);
  }
  return [...found.values()];
}

export function digest(trials: Trial[], outcomes: Outcome[]): string {
  const hash = createHash('sha1');
  for (const [index, trial] of trials.entries()) {
    const { stop, after } = isDeclined(trial) ? trial.outcome : defined(trial, outcomes[index]);
    hash.update(stop).update(after ?? '');
  }
  return hash.digest('hex').slice(0, 8);
}
