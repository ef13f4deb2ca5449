/** The whole proof of one routine, judged and explained. */

import { hasMeaning } from '../contracts/meaning/standard.ts';
import { mayStopEarly } from '../contracts/roles.ts';
import type { Doubt, Warning } from '../findings/finding.ts';
import { notesOf, warningsOf } from '../findings/remarks.ts';
import type { Verdict } from '../harness/kinds.ts';
import { joinRemarks } from '../harness/remarks.ts';
import type { Subject } from '../harness/subject.ts';
import { EVERY_PROCESSOR } from '../sweep/processors.ts';
import type { Threads } from '../threads/threads.ts';
import { counted } from '../words.ts';
import type { FoundLoop } from './induction/loops/summary.ts';
import type { Extent, Lengths } from './lengths.ts';
import type { Claim } from './running/share.ts';
import { longestCall } from './situations/parts.ts';
import { hasOnlyFixedSizes, refusalOfTwin } from './twin/refusal.ts';
import type { Judgement } from './verdict/setback.ts';
import { type ProofCoverage, proofCoverage } from './verdict/unreached.ts';
import { judgeShares, type Work, workFor } from './work.ts';

export interface ProofOptions extends Claim, Extent {
  /** In seconds, for each routine. */
  timeout: number;
}

export interface ProofReport extends Judgement {
  subject: Subject;
  claim: Claim;
  /** A proof is a `pass`. */
  verdict: Verdict;
  /** The lengths that were proved one by one, and whether induction proved all that are longer. */
  proved: Lengths | undefined;
  everyLength: boolean;
  loops: FoundLoop[];
  /** Where induction stopped, if it was tried and found no fault. */
  stop: Doubt | undefined;
  paths: number;
  queries: number;
  elapsedMs: number;
  coverage: ProofCoverage;
  warnings: Warning[];
  notes: string[];
}

const NO_CALL = 'no call of those lengths meets the assumptions, so there is nothing to prove; change --lengths';
const EACH_LEVEL = `It asks which processor it is on, so the claim is for ${EVERY_PROCESSOR}; --cpu picks one.`;

/** Why no proof is tried, if none is. */
function refusalOf(subject: Subject, { constantTime, lengths }: Claim): string | undefined {
  const { contract, roles } = subject;
  const ofTwin = subject.routine.twin && refusalOfTwin(subject);
  if (ofTwin) return ofTwin;
  if (!hasMeaning(contract) && !subject.routine.twin)
    return `${contract.name} is a contract of your own, and a proof cannot reason about its JavaScript reference; use fencepost check`;
  if (lengths.from > lengths.to)
    return `no call of ${contract.name} has a length over ${lengths.to}, so there is nothing to prove; lower --lengths`;
  if (constantTime && roles.buffers.some(mayStopEarly))
    return `the contents decide how much ${contract.name} may read, so it cannot be constant-time; leave out --constant-time`;
  return undefined;
}

export async function proveSubject(
  subject: Subject,
  options: ProofOptions,
  threads: Threads,
  onProgress: (fraction: number) => void = () => {},
): Promise<ProofReport> {
  const start = performance.now();
  const { timeout, lengths, constantTime } = options;
  // Lengths that no call has are no part of a proof.
  const { from } = lengths;
  const longest = hasOnlyFixedSizes(subject) ? 0 : longestCall(subject);
  const to = Math.min(lengths.to, longest);
  const claim = { constantTime, lengths: { from, to } };
  const atOnce = refusalOf(subject, claim);
  const { shares, reached, beyond }: Work = atOnce
    ? { shares: [], reached: from }
    : await workFor(
        subject,
        claim,
        { timeout, everyLength: to < longest ? options.everyLength : undefined },
        threads,
        onProgress,
      );
  const isEmpty = subject.routine.twin && shares.every((each) => each.paths === 0 && each.reached > to);
  const refusal = atOnce ?? (isEmpty ? NO_CALL : undefined);
  const everyLength = !refusal && (beyond ? !beyond.stop : from === 0 && reached > longest);
  const isProved = everyLength || (!refusal && reached > to);
  const unfinished: Doubt = {
    message:
      refusal ??
      `time ran out at length ${reached}, after ${counted(timeout, 'second')}; raise --timeout, or lower --lengths`,
  };
  const isDemanded = options.everyLength === 'demanded';
  const stop = beyond?.findings.length === 0 && beyond.doubts.length === 0 ? beyond.stop : undefined;
  const unmet = stop && isDemanded ? [{ ...stop, message: `it is not proved for every length: ${stop.message}` }] : [];
  const { findings, doubts } = judgeShares(shares) ?? {
    findings: beyond?.findings ?? [],
    doubts: isProved || beyond?.findings.length ? [...(beyond?.doubts ?? []), ...unmet] : [unfinished],
  };
  const verdict = findings.length > 0 ? 'fail' : isProved && doubts.length === 0 ? 'pass' : 'inconclusive';
  const covered = [...shares.flatMap((each) => each.covered), ...(everyLength ? (beyond?.covered ?? []) : [])];
  const remarks = joinRemarks(...shares.map((each) => each.remarks), ...(beyond?.remarks ?? []));
  const total = (key: 'paths' | 'queries'): number => shares.reduce((sum, each) => sum + each[key], 0);
  const last = everyLength ? to : reached - 1;
  return {
    findings,
    doubts,
    subject,
    claim,
    verdict,
    proved: !refusal && last >= from ? { from, to: last } : undefined,
    everyLength,
    loops: beyond?.loops ?? [],
    stop,
    paths: total('paths') + (beyond?.paths ?? 0),
    queries: total('queries'),
    coverage: proofCoverage(subject, covered, verdict === 'pass' && !everyLength ? to : undefined),
    warnings: warningsOf(subject, remarks),
    notes: [...notesOf(subject, remarks), ...(shares.some((each) => each.subject !== subject) ? [EACH_LEVEL] : [])],
    elapsedMs: performance.now() - start,
  };
}
