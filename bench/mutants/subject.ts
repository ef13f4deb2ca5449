import { CONTRACTS } from '../../src/contracts/known.ts';
import { InputError } from '../../src/errors.ts';
import { subjectOf } from '../../src/harness/start-up.ts';
import type { Subject } from '../../src/harness/subject.ts';
import { catalogueSupplier } from '../../src/load/catalogue/routines.ts';
import { routinesFromSource } from '../../src/load/from-source.ts';
import { conditionsOf } from '../../src/load/subjects.ts';
import { Random } from '../../src/random.ts';
import { type Mutant, sourceOf } from './mutate.ts';

const supply = catalogueSupplier({});

/** Undefined if the mutant does not assemble. */
export async function subjectOfMutant(mutant: Mutant): Promise<Subject | undefined> {
  const { function: as, abi, symbol, file } = mutant.entry;
  const library = async (name: string, bits: 32 | 64) => (await supply(name, bits))?.object;
  const options = { functions: [as], as, abi, symbols: [symbol], file, library };
  const [routine] = await routinesFromSource(sourceOf(mutant), options).catch((error) => {
    if (error instanceof InputError) return [];
    throw error;
  });
  const contract = CONTRACTS.get(as);
  return routine && contract && subjectOf(routine, contract, await conditionsOf({}));
}

export function sampleOf(mutants: Mutant[], count: number, seed: number): Mutant[] {
  const random = new Random(seed);
  return mutants
    .map((mutant) => ({ mutant, rank: random.next() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ mutant }) => mutant)
    .slice(0, count);
}

export const describeMutant = ({ entry, line, from, to }: Mutant): string =>
  `${entry.file}:${line}  ${from}  →  ${to || '(dropped)'}`;
