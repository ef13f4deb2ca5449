import type { Contract } from '../../contracts/contract.ts';
import { CONTRACTS } from '../../contracts/known.ts';
import { loadEngine } from '../../engines/engines.ts';
import { Solver } from '../../engines/symbolic/solver.ts';
import { type Conditions, subjectOf } from '../../harness/subject.ts';
import type { Routine } from '../../objects/routine.ts';
import { proveShare, type ShareOptions, type ShareResult } from './share.ts';

export interface Task {
  routine: Routine;
  conditions: Omit<Conditions, 'engine'>;
  options: ShareOptions;
}

/** Its threads end with this one. */
const solver = new Solver();

export default async function runTask({ routine, conditions, options }: Task): Promise<ShareResult> {
  const engine = await loadEngine(conditions.engineName);
  const subject = subjectOf(routine, CONTRACTS.get(routine.function) as Contract, { ...conditions, engine });
  return proveShare(subject, solver, options);
}
