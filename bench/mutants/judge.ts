/** A child process: it is sent mutants, and answers with the fate of each. */
import { CONTRACTS } from '../../src/contracts/known.ts';
import { InputError } from '../../src/errors.ts';
import { kindsIn } from '../../src/harness/kinds.ts';
import { subjectOf } from '../../src/harness/subject.ts';
import { catalogueSupplier } from '../../src/load/catalogue/routines.ts';
import { routinesFromSource } from '../../src/load/from-source.ts';
import { conditionsOf } from '../../src/load/subjects.ts';
import { DEFAULT_SEED } from '../../src/sweep/conclude.ts';
import type { Depth } from '../../src/sweep/plan.ts';
import { sweep, WHOLE } from '../../src/sweep/runner.ts';
import { type Mutant, sourceOf } from './mutate.ts';

/** The depth that killed it, if any did. */
export type Fate = Depth | 'survived' | 'inconclusive' | 'unassembled';

const supply = catalogueSupplier({});

async function fateOf(mutant: Mutant, depths: Depth[]): Promise<Fate> {
  const { function: as, abi, symbol, file } = mutant.entry;
  const library = async (name: string, bits: 32 | 64) => (await supply(name, bits))?.object;
  const routines = await routinesFromSource(sourceOf(mutant), {
    functions: [as],
    as,
    abi,
    symbols: [symbol],
    file,
    library,
  }).catch((error) => {
    if (error instanceof InputError) return [];
    throw error;
  });
  const contract = CONTRACTS.get(as);
  if (routines.length === 0 || !contract) return 'unassembled';
  const subject = subjectOf(routines[0], contract, await conditionsOf({}));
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
