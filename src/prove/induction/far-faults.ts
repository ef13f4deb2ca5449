/** For `check`: a fault that needs a longer call than a sweep makes, such as a count that is cut to 32 bits. */

import type { Subject } from '../../harness/subject.ts';
import { BLOCK_WRAP } from '../../sweep/long/long-calls.ts';
import type { Threads } from '../../threads/threads.ts';
import { INDUCE, obstacleToInduction } from './induction.ts';
import { judgeHalts, type Outcome } from './verdict.ts';

/** For each class of calls. A limit on work, and none on time, gives the same verdict on any machine. */
const MOST_WORK = 60_000;

/** Looks for suspects. They are run only if the function that it gives is called. */
export async function seekFarFaults(subject: Subject, threads: Threads): Promise<(() => Outcome) | undefined> {
  if (subject.abi.bits === 32 || obstacleToInduction(subject)) return undefined;
  const shortest = BLOCK_WRAP.huge / subject.unit;
  const options = { shortest, isSketch: true, mostWork: MOST_WORK, timeoutMs: Infinity, index: 0, threads: 1 };
  const { halts } = await threads.run(INDUCE, subject, options);
  // A path that goes wrong for short calls too has passed the sweep, and so is only a gap in the invariant.
  const far = halts.map((halt) => ({
    ...halt,
    witnesses: halt.witnesses.filter(({ length }) => length > 2 * shortest),
  }));
  return () => judgeHalts(subject, far);
}
