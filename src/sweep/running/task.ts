import type { Task } from '../../threads/threads.ts';
import { type SweepOptions, sweep } from './runner.ts';
import type { Tally } from './tally.ts';

export type SweepPart = Pick<SweepOptions, 'depth' | 'seed' | 'share'>;

/** On a clock that all threads share. */
const now = (): number => performance.timeOrigin + performance.now();

export const SWEEP: Task<SweepPart, { tally: Tally; start: number; end: number }> = {
  name: 'sweep',
  run(subject, part, { onProgress }) {
    const start = now();
    return { tally: sweep(subject, { ...part, onProgress }), start, end: now() };
  },
};
