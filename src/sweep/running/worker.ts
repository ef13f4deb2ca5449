import type { Contract } from '../../contracts/contract.ts';
import { loadEngine } from '../../engines/engines.ts';
import { InputError } from '../../errors.ts';
import { type Conditions, subjectOf } from '../../harness/subject.ts';
import { loadContracts } from '../../load/contracts.ts';
import type { Routine } from '../../objects/routine.ts';
import { type SweepOptions, sweep } from './runner.ts';
import type { Tally } from './tally.ts';

export interface Task {
  routine: Routine;
  contractFiles: string[];
  conditions: Omit<Conditions, 'engine'>;
  options: Pick<SweepOptions, 'depth' | 'seed' | 'share'>;
}

/** Times are on a clock that all threads share. An error loses its class between threads, so it goes as text. */
export type Done = { tally: Tally; start: number; end: number } | { badInput: string };

const now = (): number => performance.timeOrigin + performance.now();

export default async function runTask({ routine, contractFiles, conditions, options }: Task): Promise<Done> {
  try {
    const { contracts } = await loadContracts(contractFiles);
    const engine = await loadEngine(conditions.engineName);
    const subject = subjectOf(routine, contracts.get(routine.function) as Contract, { ...conditions, engine });
    const start = now();
    return { tally: sweep(subject, options), start, end: now() };
  } catch (error) {
    if (error instanceof InputError) return { badInput: error.message };
    throw error;
  }
}
