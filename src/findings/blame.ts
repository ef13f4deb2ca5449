/** Finds the instruction to blame, by stepping through the call again. */
import type { Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { type Step, traceCall } from '../harness/trace.ts';

const MOST_STEPS = { builtin: 200_000, unicorn: 5000 };

/** The last instruction that did something, or the `ret` if none did or the call is too long to step through. */
export function lastTo(subject: Subject, seen: Observation, did: (step: Step) => boolean): number {
  let last = seen.stoppedAt;
  const limit = MOST_STEPS[subject.engineName];
  if (seen.instructions > limit || !seen.isRecorded) return last;
  traceCall(subject, seen.call, limit, (step) => {
    if (did(step)) last = step.address;
  });
  return last;
}

export const changes =
  (offset: number, size: number, mask = 0xff) =>
  ({ before, after }: Step): boolean =>
    before.subarray(offset, offset + size).some((byte, index) => (byte ^ after[offset + index]) & mask);
