/** Loaded at the first proof, with the prover. */
import type { ProofGoal } from '../../lessons/exercise.ts';
import { proveFor } from '../../lessons/proof-goal.ts';
import { freedomsOf } from '../../report/prove/prove-text.ts';
import { ThisThread } from '../../threads/threads.ts';
import type { RoutineProof } from '../protocol.ts';
import { judgementOf } from './runs.ts';
import { type Candidate, factsOf } from './subjects.ts';
import { takeSolverFailure } from './z3.ts';

export async function proofOf(
  { subject, code }: Candidate,
  goal: ProofGoal | undefined,
  onProgress: (fraction: number) => void,
): Promise<RoutineProof> {
  const report = await proveFor(goal, subject, new ThisThread(), onProgress);
  const { verdict, proved, everyLength, loops, stop, paths, coverage } = report;
  const failure = takeSolverFailure();
  const lacksSolver = verdict === 'inconclusive' && failure !== undefined;
  const doubts = lacksSolver
    ? [{ message: `it needs the solver, which could not run here (${failure})` }]
    : report.doubts;
  const judgement = judgementOf({ ...report, doubts });
  return {
    kind: 'proof',
    ...judgement,
    routine: factsOf(subject),
    code,
    proved,
    everyLength,
    loops,
    stop,
    paths,
    coverage,
    freedoms: freedomsOf(subject),
  };
}
