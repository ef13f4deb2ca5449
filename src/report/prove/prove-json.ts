/** A proof as scripts and the library see it. Fields may be added, but never changed or removed. */
import type { Doubt } from '../../findings/finding.ts';
import type { FoundLoop } from '../../prove/induction/loops/summary.ts';
import type { Lengths } from '../../prove/lengths.ts';
import type { ProofReport } from '../../prove/prove.ts';
import type { ProofCoverage } from '../../prove/verdict/unreached.ts';
import { type JudgedJson, judgedJson } from '../json.ts';

export interface ProofJson extends Omit<JudgedJson, 'verdict'> {
  verdict: 'proved' | 'fail' | 'inconclusive';
  /** Those that were proved. */
  lengths: Lengths | null;
  /** Whether every longer call was proved too. */
  everyLength: boolean;
  /** What induction found of each loop. */
  loops: FoundLoop[];
  /** Where induction stopped and why, if it was tried and did. */
  stopped: Pick<Doubt, 'location' | 'message'> | null;
  /** Whether that is part of the claim. */
  constantTime: boolean;
  paths: number;
  /** How many questions went to Z3. */
  queries: number;
  elapsedMs: number;
  coverage: ProofCoverage;
}

export function proofJson(report: ProofReport): ProofJson {
  const { verdict, proved, claim, paths, queries, elapsedMs, coverage } = report;
  return {
    ...judgedJson(report),
    verdict: verdict === 'pass' ? 'proved' : verdict,
    lengths: proved ?? null,
    everyLength: report.everyLength,
    loops: report.loops,
    stopped: report.stop ? { location: report.stop.location, message: report.stop.message } : null,
    constantTime: claim.constantTime,
    paths,
    queries,
    elapsedMs: Math.round(elapsedMs * 10) / 10,
    coverage,
  };
}
