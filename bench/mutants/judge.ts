/** A child process: it is sent mutants, and answers with the fate of each. */
import { kindsIn } from '../../src/harness/kinds.ts';
import { DEFAULT_SEED } from '../../src/sweep/conclude.ts';
import type { Depth } from '../../src/sweep/plan/plan.ts';
import { sweep, WHOLE } from '../../src/sweep/running/runner.ts';
import type { Mutant } from './mutate.ts';
import { subjectOfMutant } from './subject.ts';

/** The depth that killed it, if any did. */
export type Fate = Depth | 'survived' | 'inconclusive' | 'unassembled';

async function fateOf(mutant: Mutant, depths: Depth[]): Promise<Fate> {
  const subject = await subjectOfMutant(mutant);
  if (!subject) return 'unassembled';
  for (const depth of depths) {
    const { examples } = sweep(subject, { depth, seed: DEFAULT_SEED, share: WHOLE, stopAtFirst: true });
    const outcome = examples.reduce((bits, example, bit) => (example ? bits | (1 << bit) : bits), 0);
    if (outcome !== 0) return kindsIn(outcome).length > 0 ? depth : 'inconclusive';
  }
  return 'survived';
}

process.on('message', async ({ mutant, depths }: { mutant: Mutant; depths: Depth[] }) =>
  process.send?.(await fateOf(mutant, depths)),
);
