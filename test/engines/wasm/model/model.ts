import type { Form } from '../../support/forms.ts';
import type { Outcome } from '../../support/snapshot.ts';
import type { Trial } from '../../support/trials.ts';
import { BITS } from './bits.ts';
import { COMPUTING } from './computing.ts';
import { Cpu, Fault } from './cpu.ts';
import { MOVING } from './moving.ts';

const RULES = [...BITS, ...COMPUTING, ...MOVING];

/** The forms that many hosts cannot run. */
export const needsModel = ({ features }: Form): boolean =>
  features.some((name) => /AVX512|RTM|GFNI|PCLMULQDQ/.test(name));

/** What the manual says that a trial comes to. */
export function modelled({ instruction, before }: Trial): Outcome {
  const { mnemonic } = instruction;
  const [pattern, apply] = RULES.find(([each]) => each.test(mnemonic)) ?? [];
  if (!pattern || !apply) throw new Error(`the scalar model has no rule for ${mnemonic}`);
  const cpu = new Cpu(instruction, before);
  try {
    apply(cpu, ...(pattern.exec(mnemonic) as string[]).slice(1));
    return cpu.outcome;
  } catch (error) {
    if (error instanceof Fault) return { stop: error.stop };
    throw error;
  }
}
