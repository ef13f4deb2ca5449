/** Shares induction among threads, and takes the calls that it suspects to the harness, which alone can fail them. */

import { doubtsOf, findingsOf } from '../../findings/explain.ts';
import type { Doubt, Finding } from '../../findings/finding.ts';
import { siteOf } from '../../findings/site.ts';
import { withHarness } from '../../harness/harness.ts';
import { isHuge, MAX_HUGE_SIZE, obstacleToHugeCalls } from '../../harness/memory/huge.ts';
import { observe } from '../../harness/observe.ts';
import { NO_REMARKS } from '../../harness/remarks.ts';
import type { Subject } from '../../harness/subject.ts';
import { OutOfMemory, type Threads } from '../../threads/threads.ts';
import { grouped } from '../../words.ts';
import { type Halt, INDUCE, type InductionOptions, type InductionResult } from './induction.ts';
import type { Witness } from './witness.ts';

export interface Outcome {
  findings: Finding[];
  /** These make the verdict `inconclusive`: some call may well go wrong, and cannot be tried. */
  doubts: Doubt[];
}

/** Calls that are tried. Each huge one takes seconds, and a second seldom shows what the first did not. */
const MOST_TRIED = { plain: 24, huge: 2 };

function unlessOutOfMemory(error: unknown): InductionResult {
  if (!(error instanceof OutOfMemory)) throw error;
  const halt = { at: undefined, reason: 'it needs more memory than a thread may have', witnesses: [], order: 0 };
  return { halts: [halt], loops: [], covered: [], remarks: NO_REMARKS, paths: 0 };
}

export function induceOnThreads(
  threads: Threads,
  subject: Subject,
  options: Omit<InductionOptions, 'index' | 'threads'>,
  onWork?: () => void,
): Promise<InductionResult[]> {
  const { count } = threads;
  const share = (_: unknown, index: number) =>
    threads.run(INDUCE, subject, { ...options, index, threads: count }, onWork).catch(unlessOutOfMemory);
  return Promise.all(Array.from({ length: count }, share));
}

const canRun = (subject: Subject, { call }: Witness): boolean =>
  call.buffers.every(({ size }) => size <= MAX_HUGE_SIZE) &&
  withHarness(subject, (harness) => !(isHuge(call) && obstacleToHugeCalls(harness)) && harness.prepare(call));

/** The finding of the shortest suspect that fails. */
export function judgeHalts(subject: Subject, halts: Halt[]): Outcome {
  const all = halts.flatMap((halt) => halt.witnesses.map((witness) => ({ ...witness, halt })));
  const distinct = new Map(all.toReversed().map((each) => [JSON.stringify(each.call), each]));
  const suspects = [...distinct.values()].reverse().sort((a, b) => a.length - b.length);
  const left = { ...MOST_TRIED };
  for (const suspect of suspects.filter((each) => canRun(subject, each))) {
    if (left[isHuge(suspect.call) ? 'huge' : 'plain']-- <= 0) continue;
    const seen = observe(subject, suspect.call);
    if (seen.outcome !== 0) return { findings: findingsOf(subject, seen), doubts: doubtsOf(subject, seen) };
  }
  // Where shorter calls on such a path pass, it is likelier that the invariant says too little.
  const untried = halts.flatMap((halt) => {
    const mistakes = suspects.filter((each) => each.isMistake && each.halt === halt);
    return mistakes.length > 0 && isHuge(mistakes[0].call) && !canRun(subject, mistakes[0]) ? mistakes[0] : [];
  });
  const [first] = untried.sort((a, b) => a.length - b.length);
  if (!first) return { findings: [], doubts: [] };
  const { at = subject.routine.entry, reason } = first.halt;
  const message = `at length ${grouped(first.length)} ${reason}, and a call so long cannot be run`;
  return { findings: [], doubts: [{ ...siteOf(subject.routine.program, at), message }] };
}
