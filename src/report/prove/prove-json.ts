/** A proof as scripts and the library see it. Fields may be added, but never changed or removed. */
import type { Lengths } from '../../prove/lengths.ts';
import type { ProofReport } from '../../prove/prove.ts';
import type { ProofCoverage } from '../../prove/verdict/unreached.ts';
import { type FindingJson, type JudgedJson, judgedJson } from '../json.ts';
import { leakWords } from './prove-text.ts';

/** `reproduce` and `reproduceOther` trace the two calls that part. */
export interface LeakJson extends Omit<FindingJson, 'kind'> {
  kind: 'not-constant-time';
  reproduceOther: string[];
}

export interface ProofJson extends Omit<JudgedJson, 'verdict' | 'findings'> {
  verdict: 'proved' | 'fail' | 'inconclusive';
  findings: (FindingJson | LeakJson)[];
  /** Those that were proved. */
  lengths: Lengths | null;
  /** Whether that is part of the claim. */
  constantTime: boolean;
  paths: number;
  /** How many questions went to Z3. */
  queries: number;
  elapsedMs: number;
  coverage: ProofCoverage;
}

function leaksOf({ subject, leak }: ProofReport): LeakJson[] {
  if (!leak) return [];
  const { calls, through: _, ...site } = leak;
  const [reproduce, reproduceOther] = calls.map((each) => each.reproduce);
  return [{ kind: 'not-constant-time', ...site, ...leakWords(subject, leak), picture: '', reproduce, reproduceOther }];
}

export function proofJson(report: ProofReport): ProofJson {
  const { verdict, proved, claim, paths, queries, elapsedMs, coverage } = report;
  const judged = judgedJson(report);
  return {
    ...judged,
    verdict: verdict === 'pass' ? 'proved' : verdict,
    findings: [...judged.findings, ...leaksOf(report)],
    lengths: proved ?? null,
    constantTime: claim.constantTime,
    paths,
    queries,
    elapsedMs: Math.round(elapsedMs * 10) / 10,
    coverage,
  };
}
