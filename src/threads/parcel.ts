/** A subject holds functions, which cannot go to another thread. So it goes as what it was made from. */
import type { Contract } from '../contracts/contract.ts';
import { loadEngine } from '../engines/engines.ts';
import { subjectOf } from '../harness/start-up.ts';
import type { Conditions, Subject } from '../harness/subject.ts';
import { loadContracts } from '../load/contracts.ts';
import type { Routine } from '../objects/routine.ts';

export interface Parcel {
  routine: Routine;
  /** Where the user's own contracts are. */
  contractFiles: string[];
  conditions: Omit<Conditions, 'engine'>;
}

export const pack = ({ routine, engineName, reads, budget }: Subject, contractFiles: string[]): Parcel => ({
  routine,
  contractFiles,
  conditions: { engineName, reads, budget },
});

export async function unpack({ routine, contractFiles, conditions }: Parcel): Promise<Subject> {
  const { contracts } = await loadContracts(contractFiles);
  const engine = await loadEngine(conditions.engineName);
  return subjectOf(routine, contracts.get(routine.function) as Contract, { ...conditions, engine });
}
