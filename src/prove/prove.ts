/** The whole proof of one routine, judged and explained. */

import { hasMeaning } from '../contracts/meaning/standard.ts';
import { mayStopEarly } from '../contracts/roles.ts';
import type { Doubt, Warning } from '../findings/finding.ts';
import { notesOf, warningsOf } from '../findings/remarks.ts';
import type { Verdict } from '../harness/kinds.ts';
import { joinRemarks } from '../harness/remarks.ts';
import type { Subject } from '../harness/subject.ts';
import { instructionsOf } from '../sweep/coverage/coverage.ts';
import { onEachProcessor } from '../sweep/processors.ts';
import type { Threads } from '../threads/threads.ts';
import { counted } from '../words.ts';
import { asksProcessor, CPU_LEVELS } from '../x86/levels.ts';
import type { Lengths } from './lengths.ts';
import type { Claim, ShareResult } from './running/share.ts';
import { proveOnThreads } from './running/task.ts';
import { longestCall } from './situations/parts.ts';
import { hasOnlyFixedSizes, refusalOfTwin } from './twin/refusal.ts';
import { type Judgement, judgeSetback } from './verdict/setback.ts';
import { type ProofCoverage, proofCoverage } from './verdict/unreached.ts';

export interface ProofOptions extends Claim {
  /** In seconds, for each routine. */
  timeout: number;
}

export interface ProofReport extends Judgement {
  subject: Subject;
  claim: Claim;
  /** A proof is a `pass`. */
  verdict: Verdict;
  proved: Lengths | undefined;
  paths: number;
  queries: number;
  elapsedMs: number;
  coverage: ProofCoverage;
  warnings: Warning[];
  notes: string[];
}

/** A share of the proof, and the routine at the processor level that it was for. */
type Share = ShareResult & { subject: Subject };

const EACH_LEVEL = `It asks which processor it is on, so the claim is for each level from ${CPU_LEVELS[0]} to ${CPU_LEVELS.at(-1)}; --cpu picks one.`;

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

/** The levels share the time. */
async function sharesOf(
  subject: Subject,
  { timeout, ...claim }: ProofOptions,
  threads: Threads,
  onProgress: (fraction: number) => void,
): Promise<Share[]> {
  const deadline = Date.now() + 1000 * timeout;
  const proveAll = async (subjects: Subject[]): Promise<Share[]> => {
    const shares: Share[] = [];
    for (const [index, each] of subjects.entries()) {
      const time = Math.max(1, (deadline - Date.now()) / (subjects.length - index));
      const results = await proveOnThreads(threads, each, claim, time, (done) =>
        onProgress((index + done) / subjects.length),
      );
      shares.push(...results.map((result) => ({ ...result, subject: each })));
    }
    return shares;
  };
  return onEachProcessor(subject, proveAll, instructionsOf(subject.routine).some(asksProcessor));
}

/** The first setback that the harness confirms, or else the first of any kind. */
function judgeShares(shares: Share[]): Judgement | undefined {
  const setbacks = shares.flatMap(({ setback, reached, subject }) => (setback ? { setback, reached, subject } : []));
  let first: Judgement | undefined;
  for (const { subject, setback } of setbacks.sort(
    (a, b) => a.reached - b.reached || a.setback.part - b.setback.part,
  )) {
    const judgement = judgeSetback(subject, setback);
    if (judgement.findings.length > 0) return judgement;
    first ??= judgement;
  }
  return first;
}

export async function proveSubject(
  subject: Subject,
  options: ProofOptions,
  threads: Threads,
  onProgress: (fraction: number) => void = () => {},
): Promise<ProofReport> {
  const start = performance.now();
  const { timeout, ...asked } = options;
  // Lengths that no call has are no part of a proof.
  const { from } = asked.lengths;
  const to = Math.min(asked.lengths.to, hasOnlyFixedSizes(subject) ? 0 : longestCall(subject));
  const claim = { ...asked, lengths: { from, to } };
  const atOnce = refusalOf(subject, claim);
  const shares = atOnce ? [] : await sharesOf(subject, { ...claim, timeout }, threads, onProgress);
  const isEmpty = subject.routine.twin && shares.every((each) => each.paths === 0 && each.reached > to);
  const refusal =
    atOnce ??
    (isEmpty
      ? 'no call of those lengths meets the assumptions, so there is nothing to prove; change --lengths'
      : undefined);
  const reached = refusal ? from : Math.min(...shares.map((each) => each.reached));
  const isProved = !refusal && reached > to;
  const unfinished: Doubt = {
    message:
      refusal ??
      `time ran out at length ${reached}, after ${counted(timeout, 'second')}; raise --timeout, or lower --lengths`,
  };
  const judgement = judgeShares(shares) ?? { findings: [], doubts: isProved ? [] : [unfinished] };
  const verdict = judgement.findings.length > 0 ? 'fail' : isProved ? 'pass' : 'inconclusive';
  const covered = shares.flatMap((each) => each.covered);
  const remarks = joinRemarks(...shares.map((each) => each.remarks));
  const total = (key: 'paths' | 'queries'): number => shares.reduce((sum, each) => sum + each[key], 0);
  return {
    ...judgement,
    subject,
    claim,
    verdict,
    proved: reached > from ? { from, to: reached - 1 } : undefined,
    paths: total('paths'),
    queries: total('queries'),
    coverage: proofCoverage(subject, covered, verdict === 'pass' ? to : undefined),
    warnings: warningsOf(subject, remarks),
    notes: [...notesOf(subject, remarks), ...(shares.some((each) => each.subject !== subject) ? [EACH_LEVEL] : [])],
    elapsedMs: performance.now() - start,
  };
}
