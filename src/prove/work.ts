/** How a proof spends its time: on lengths one by one, and on induction. */

import type { Subject } from '../harness/subject.ts';
import { instructionsOf } from '../sweep/coverage/coverage.ts';
import { onEachProcessor } from '../sweep/processors.ts';
import type { Threads } from '../threads/threads.ts';
import { asksProcessor } from '../x86/levels.ts';
import { type Beyond, notTried, proveBeyond } from './every-length.ts';
import { obstacleToInduction } from './induction/induction.ts';
import type { Extent } from './lengths.ts';
import type { Claim, ShareResult } from './running/share.ts';
import { proveOnThreads } from './running/task.ts';
import { type Judgement, judgeSetback } from './verdict/setback.ts';

/** A share of the proof, and the routine at the processor level that it was for. */
export type Share = ShareResult & { subject: Subject };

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
export function judgeShares(shares: Share[]): Judgement | undefined {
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
export interface Work {
  shares: Share[];
  reached: number;
  beyond?: Beyond;
}

/** Where induction is to follow, the lengths that are proved one by one get this much of the time at first. */
const FIRST_PART = 0.6;
/** Lengths that induction suspects are proved one by one, if they are short, for a part of the time. */
const SECOND_LOOK = { longest: 4096, count: 256, time: 0.1 };
const NOT_CONSTANT_TIME = 'constant time is proved only to a length';

export async function workFor(
  subject: Subject,
  claim: Claim,
  { timeout, everyLength }: { timeout: number } & Pick<Extent, 'everyLength'>,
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
