/** Shares a proof among threads. A routine that is proved, or fails, does so the same way however many there are. */
import { Solver } from '../../engines/symbolic/solver.ts';
import { NO_REMARKS } from '../../harness/remarks.ts';
import type { Subject } from '../../harness/subject.ts';
import { OutOfMemory, type Task, type Threads } from '../../threads/threads.ts';
import { type Claim, newBoard, proveShare, type ShareOptions, type ShareResult } from './share.ts';

const PROGRESS_MS = 100;
const TOO_LARGE = 'the proof needs more memory than a thread may have';

export const PROVE: Task<ShareOptions, ShareResult> = {
  name: 'prove',
  // The board says how far it has come.
  run: (subject, options, { own, onProgress }) => proveShare(subject, own(Solver), options, () => onProgress(0)),
};

/** A result from each thread. Tells of the fraction of the lengths or of the time that has gone, whichever is more. */
export function proveOnThreads(
  threads: Threads,
  subject: Subject,
  claim: Claim,
  timeoutMs: number,
  onProgress: (fraction: number) => void,
): Promise<ShareResult[]> {
  const { from, to } = claim.lengths;
  const board = newBoard(threads.count, claim.lengths);
  let shownAt = 0;
  const start = Date.now();
  const showProgress = (): void => {
    const now = Date.now();
    if (now - shownAt < PROGRESS_MS) return;
    shownAt = now;
    const ofLengths = (Math.min(...board.subarray(0, -1)) - from) / (to + 1 - from);
    onProgress(Math.min(1, Math.max(ofLengths, (now - start) / timeoutMs)));
  };
  const timer = setInterval(showProgress, PROGRESS_MS);
  const shares = Array.from({ length: threads.count }, (_, index) =>
    threads.run(PROVE, subject, { ...claim, board, timeoutMs, index }, showProgress).catch((error): ShareResult => {
      if (!(error instanceof OutOfMemory)) throw error;
      const reached = board[index];
      // The other threads need go no further.
      board[threads.count] = Math.min(board[threads.count], reached);
      const setback = { at: subject.routine.entry, obstacle: TOO_LARGE, part: 0 };
      return { reached, setback, covered: [], remarks: NO_REMARKS, paths: 0, queries: 0 };
    }),
  );
  return Promise.all(shares).finally(() => clearInterval(timer));
}
