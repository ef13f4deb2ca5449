/** The second part of a proof: every length past those that were proved one by one. */

import type { Doubt } from '../findings/finding.ts';
import { siteOf } from '../findings/site.ts';
import type { Remarks } from '../harness/remarks.ts';
import type { Subject } from '../harness/subject.ts';
import { instructionsOf } from '../sweep/coverage/coverage.ts';
import { onEachProcessor } from '../sweep/processors.ts';
import type { Threads } from '../threads/threads.ts';
import { asksProcessor } from '../x86/levels.ts';
import { type FoundLoop, foundLoops } from './induction/loops/summary.ts';
import { induceOnThreads, judgeHalts, type Outcome } from './induction/verdict.ts';
import type { Judgement } from './verdict/setback.ts';

export interface Beyond extends Judgement {
  /** Where it stopped and why. Missing if it is proved. */
  stop?: Doubt;
  /** The shortest call that may go wrong, though with plain data it does not. */
  suspected?: number;
  loops: FoundLoop[];
  covered: number[];
  remarks: Remarks[];
  paths: number;
}

export interface Reach {
  shortest: number;
  deadline: number;
  /** It goes on until time runs out, rather than give up when the work grows. */
  isDemanded: boolean;
}

/** For each class of calls: over twice what the largest routines of a C library need. */
export const USUAL_WORK = 2_500_000;

export const notTried = (message: string): Beyond => ({
  stop: { message },
  findings: [],
  doubts: [],
  loops: [],
  covered: [],
  remarks: [],
  paths: 0,
});

export async function proveBeyond(
  subject: Subject,
  reach: Reach,
  threads: Threads,
  onWork: () => void,
): Promise<Beyond> {
  const { shortest, deadline, isDemanded } = reach;
  const options = { shortest, isSketch: false, mostWork: isDemanded ? Infinity : USUAL_WORK };
  const induceAll = async (subjects: Subject[]) => {
    const shares = [];
    for (const each of subjects) {
      const results = await induceOnThreads(threads, each, { ...options, timeoutMs: deadline - Date.now() }, onWork);
      shares.push({ subject: each, results, covered: results.flatMap(({ covered }) => covered) });
    }
    return shares;
  };
  const shares = await onEachProcessor(subject, induceAll, instructionsOf(subject.routine).some(asksProcessor));
  const results = shares.flatMap((each) => each.results);
  const halt = results.flatMap(({ halts }) => halts).sort((a, b) => a.order - b.order)[0];
  let outcome: Outcome = { findings: [], doubts: [] };
  for (const share of shares) {
    const halts = share.results.flatMap((each) => each.halts).sort((a, b) => a.order - b.order);
    const judged = outcome.findings.length > 0 ? outcome : judgeHalts(share.subject, halts);
    if (judged.findings.length > 0 || outcome.doubts.length === 0) outcome = judged;
  }
  const { program } = subject.routine;
  const mistakes = results
    .flatMap(({ halts }) => halts.flatMap((each) => each.witnesses))
    .filter((each) => each.isMistake);
  return {
    ...outcome,
    ...(mistakes.length > 0 && { suspected: Math.min(...mistakes.map(({ length }) => length)) }),
    ...(halt && { stop: { ...(halt.at !== undefined && siteOf(program, halt.at)), message: halt.reason } }),
    loops: halt
      ? []
      : foundLoops(
          program,
          results.flatMap(({ loops }) => loops),
        ),
    covered: shares.flatMap(({ covered }) => covered),
    remarks: results.map(({ remarks }) => remarks),
    paths: results.reduce((sum, { paths }) => sum + paths, 0),
  };
}
