/** The whole proof of one routine, judged and explained. */

import { hasMeaning } from '../contracts/meaning/standard.ts';
import { mayStopEarly } from '../contracts/roles.ts';
import type { Doubt, Warning } from '../findings/finding.ts';
import { notesOf, warningsOf } from '../findings/remarks.ts';
import type { Verdict } from '../harness/kinds.ts';
import { joinRemarks } from '../harness/remarks.ts';
import type { Subject } from '../harness/subject.ts';
import { instructionsOf } from '../sweep/coverage/coverage.ts';
import { EVERY_PROCESSOR, onEachProcessor } from '../sweep/processors.ts';
import type { Threads } from '../threads/threads.ts';
import { counted } from '../words.ts';
import { asksProcessor } from '../x86/levels.ts';
import { type Beyond, notTried, proveBeyond } from './every-length.ts';
import { obstacleToInduction } from './induction/induction.ts';
import type { FoundLoop } from './induction/loops/summary.ts';
import type { Extent, Lengths } from './lengths.ts';
import type { Claim, ShareResult } from './running/share.ts';
import { proveOnThreads } from './running/task.ts';
import { longestCall } from './situations/parts.ts';
import { hasOnlyFixedSizes, refusalOfTwin } from './twin/refusal.ts';
import { type Judgement, judgeSetback } from './verdict/setback.ts';
import { type ProofCoverage, proofCoverage } from './verdict/unreached.ts';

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

/** A share of the proof, and the routine at the processor level that it was for. */
type Share = ShareResult & { subject: Subject };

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

/** The levels share the time. */
async function sharesOf(
  subject: Subject,
  claim: Claim,
  deadline: number,
  threads: Threads,
  onProgress: (fraction: number) => void,
): Promise<Share[]> {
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

const reachedBy = (shares: Share[]): number => Math.min(...shares.map((each) => each.reached));

/** The work of a proof: lengths one by one as far as `reached`, and perhaps induction from there on. */
interface Work {
  shares: Share[];
  reached: number;
  beyond?: Beyond;
}

/** Where induction is to follow, the lengths that are proved one by one get this much of the time at first. */
const FIRST_PART = 0.6;
/** Lengths that induction suspects are proved one by one, if they are short, for a part of the time. */
const SECOND_LOOK = { longest: 4096, count: 256, time: 0.1 };
const NO_CALL = 'no call of those lengths meets the assumptions, so there is nothing to prove; change --lengths';
const NOT_CONSTANT_TIME = 'constant time is proved only to a length';

async function workFor(
  subject: Subject,
  claim: Claim,
  { timeout, everyLength }: Pick<ProofOptions, 'timeout' | 'everyLength'>,
  threads: Threads,
  onProgress: (fraction: number) => void,
): Promise<Work> {
  const [start, time] = [Date.now(), 1000 * timeout];
  const { to } = claim.lengths;
  const goesOn = everyLength !== undefined;
  const obstacle = claim.constantTime ? NOT_CONSTANT_TIME : obstacleToInduction(subject);
  const part = goesOn && !obstacle ? FIRST_PART : 1;
  const shares = await sharesOf(subject, claim, start + part * time, threads, (done) => onProgress(part * done));
  const reached = reachedBy(shares);
  if (!goesOn || shares.some(({ setback }) => setback)) return { shares, reached };
  if (obstacle) return { shares, reached, beyond: notTried(obstacle) };
  const onWork = (): void => onProgress(Math.min(1, Math.max(part, (Date.now() - start) / time)));
  // If time was short for the first part, induction takes over where it stopped, and leaves some for it to go on.
  const deadline = start + (reached > to ? 1 : (1 + part) / 2) * time;
  const reach = { shortest: reached, deadline, isDemanded: everyLength === 'demanded' };
  const beyond = await proveBeyond(subject, reach, threads, onWork);
  const { suspected = Number.POSITIVE_INFINITY, findings, stop } = beyond;
  if (reached > to && findings.length === 0 && suspected <= SECOND_LOOK.longest) {
    // The fault may need particular data, which only the solver finds.
    const lengths = { from: suspected, to: suspected + SECOND_LOOK.count };
    const until = Math.min(deadline, Date.now() + SECOND_LOOK.time * time);
    const found = judgeShares(await sharesOf(subject, { ...claim, lengths }, until, threads, onWork));
    return { shares, reached, beyond: found?.findings.length ? { ...beyond, ...found } : beyond };
  }
  if (reached > to || !stop || findings.length > 0) return { shares, reached, beyond };
  const rest = await sharesOf(subject, { ...claim, lengths: { from: reached, to } }, start + time, threads, onWork);
  return { shares: [...shares, ...rest], reached: reachedBy(rest), beyond };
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
