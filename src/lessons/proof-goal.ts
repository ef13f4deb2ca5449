/** The proof that an exercise asks for. */
import type { Subject } from '../harness/subject.ts';
import { DEFAULT_TIMEOUT } from '../prove/lengths.ts';
import { type ProofOptions, type ProofReport, proveSubject } from '../prove/prove.ts';
import type { Threads } from '../threads/threads.ts';
import type { ProofGoal } from './exercise.ts';

export const optionsFor = (goal: ProofGoal): ProofOptions => ({
  lengths: { from: 0, to: goal },
  timeout: DEFAULT_TIMEOUT,
  constantTime: false,
});

export const proveFor = (
  goal: ProofGoal,
  subject: Subject,
  threads: Threads,
  onProgress?: (fraction: number) => void,
): Promise<ProofReport> => proveSubject(subject, optionsFor(goal), threads, onProgress);
