/** What the Check and Prove buttons do. */
import type { Sources } from '../../arguments/buffer-spec.ts';
import type { Goal, ProofGoal } from '../../lessons/exercise.ts';
import { type Attempt, shortfallsOf, wantsProof } from '../../lessons/marking.ts';
import { MapMaker } from '../outcome-map.ts';
import type { CheckReply, Input, RoutineCheck, RoutineProof, RoutineSweep } from '../protocol.ts';
import { judgementOf } from './runs.ts';
import { allCandidates, type Candidate, chosenCandidates, factsOf, leftOut, outlineOfCode } from './subjects.ts';

/** A slow routine may spend long in one chunk of the sweep, and must not look hung meanwhile. */
const CASES_PER_REPORT = 256;
const REPORT_INTERVAL_MS = 50;

export type Report = (fraction: number) => void;

/** Reports on one of `count` equal parts of the work. */
const partOf =
  (report: Report, index: number, count: number): Report =>
  (fraction) =>
    report((index + fraction) / count);

async function sweepOne({ subject, code }: Candidate, report: Report): Promise<RoutineSweep> {
  // It needs part of the prover, which the first screen can do without.
  const { checkFully } = await import('../../lessons/full-check.ts');
  const maker = new MapMaker(subject);
  let [fraction, count, reportedAt] = [0, 0, 0];
  const sweep = await checkFully(subject, {
    onProgress(done) {
      fraction = done;
    },
    onCase(call, outcome) {
      maker.add(call, outcome);
      if (++count % CASES_PER_REPORT !== 0 && outcome === 0 && call.buffers[0].size < 4096) return;
      if (performance.now() - reportedAt < REPORT_INTERVAL_MS) return;
      reportedAt = performance.now();
      report(fraction);
    },
  });
  const { cases, longest, coverage, reach } = sweep;
  return {
    kind: 'sweep',
    ...judgementOf(sweep),
    routine: factsOf(subject),
    code,
    cases,
    longest,
    coverage,
    reach,
    maps: maker.maps,
  };
}

export const proveOne = async (
  candidate: Candidate,
  goal: ProofGoal | undefined,
  report: Report,
): Promise<RoutineProof> => (await import('./proofs.ts')).proofOf(candidate, goal, report);

async function checkFor(goal: Goal, candidate: Candidate, report: Report): Promise<[RoutineSweep, RoutineProof?]> {
  const parts = goal.proof === undefined ? 1 : 2;
  const sweep = await sweepOne(candidate, partOf(report, 0, parts));
  return wantsProof(goal, sweep.verdict)
    ? [sweep, await proveOne(candidate, goal.proof, partOf(report, 1, parts))]
    : [sweep];
}

/** Either method marks an exercise that asks for a proof. Any other is marked by the sweep. */
export async function checkCode(
  { code, method, goal }: Input<'check'>,
  sources: Sources,
  report: Report,
): Promise<CheckReply> {
  const outline = await outlineOfCode(code);
  const all = await (goal ? chosenCandidates : allCandidates)(code);
  const marked = method === 'sweep' || goal?.proof !== undefined ? goal : undefined;
  const checks: RoutineCheck[] = [];
  const checked: Attempt['checked'][number][] = [];
  for (const [index, each] of all.entries()) {
    const part = partOf(report, index, all.length);
    if (marked) {
      const [sweep, proof] = await checkFor(marked, each, part);
      checks.push(...(proof ? [proof, sweep] : [sweep]));
      checked.push({ subject: each.subject, verdict: sweep.verdict, proof });
    } else checks.push(method === 'sweep' ? await sweepOne(each, part) : await proveOne(each, undefined, part));
  }
  return {
    checks,
    unchecked: leftOut(
      outline,
      all.map(({ subject }) => subject),
    ),
    shortfalls: marked && shortfallsOf(marked, { checked, outside: outline.outside }, sources),
  };
}
