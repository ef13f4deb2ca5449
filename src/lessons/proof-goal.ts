/** The proof that an exercise asks for. */
import type { Subject } from '../harness/subject.ts';
import { DEFAULT_TIMEOUT, extentFor } from '../prove/lengths.ts';
import { type ProofReport, proveSubject } from '../prove/prove.ts';
import type { Threads } from '../threads/threads.ts';
import type { ProofGoal } from './exercise.ts';

/** With no goal, it does what `fencepost prove` does by default. */
export function proveFor(
  goal: ProofGoal | undefined,
  subject: Subject,
  threads: Threads,
  onProgress?: (fraction: number) => void,
): Promise<ProofReport> {
  const extent = extentFor(typeof goal === 'number' ? { from: 0, to: goal } : goal);
  return proveSubject(subject, { ...extent, timeout: DEFAULT_TIMEOUT, constantTime: false }, threads, onProgress);
}
