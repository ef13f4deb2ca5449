/** Shares a proof among threads. A routine that is proved, or fails, does so the same way however many there are. */
import { join } from 'node:path';
import type { Tinypool } from 'tinypool';
import { Solver } from '../../engines/symbolic/solver.ts';
import type { Subject } from '../../harness/subject.ts';
import { PACKAGE_ROOT } from '../../package-root.ts';
import { type Claim, newBoard, proveShare, type ShareResult } from './share.ts';
import type { Task } from './worker.ts';

const WORKER = join(PACKAGE_ROOT, 'dist/command/prove-worker.js');
const PROGRESS_MS = 100;

/** Run from its TypeScript source, this could be newer than the worker. */
const isBuilt = !import.meta.url.endsWith('.ts');

/** A thread has one store of terms, so the proofs on this one take turns. */
let turn: Promise<unknown> = Promise.resolve();

/** Keeps its threads from one routine to the next. Close it when done. */
export class ProofThreads {
  private readonly count: number;
  private readonly solver = new Solver();
  private pool: Tinypool | undefined;

  constructor(jobs: number) {
    this.count = isBuilt ? jobs : 1;
  }

  /** Tells of the fraction of the lengths or of the time that has gone, whichever is more. */
  run(
    subject: Subject,
    claim: Claim,
    timeoutMs: number,
    onProgress: (fraction: number) => void,
  ): Promise<ShareResult[]> {
    const start = async (): Promise<ShareResult[]> => {
      const { from, to } = claim.lengths;
      const board = newBoard(this.count, claim.lengths);
      const options = { ...claim, board, deadline: Date.now() + timeoutMs, index: 0 };
      let shownAt = 0;
      const showProgress = (): void => {
        const now = Date.now();
        if (now - shownAt < PROGRESS_MS) return;
        shownAt = now;
        const ofLengths = (Math.min(...board.subarray(0, -1)) - from) / (to + 1 - from);
        onProgress(Math.min(1, Math.max(ofLengths, 1 - (options.deadline - now) / timeoutMs)));
      };
      if (this.count === 1) return [await proveShare(subject, this.solver, options, showProgress)];
      const timer = setInterval(showProgress, PROGRESS_MS);
      return this.onThreads(subject, options).finally(() => clearInterval(timer));
    };
    if (this.count > 1) return start();
    const results = turn.then(start);
    turn = results.catch(() => {});
    return results;
  }

  async close(): Promise<void> {
    await Promise.all([this.solver.close(), this.pool?.destroy()]);
  }

  private async onThreads(
    { routine, engineName, reads, budget }: Subject,
    options: Task['options'],
  ): Promise<ShareResult[]> {
    const { Tinypool } = await import('tinypool');
    const { count } = this;
    this.pool ??= new Tinypool({ filename: WORKER, minThreads: count, maxThreads: count, concurrentTasksPerWorker: 1 });
    const { pool } = this;
    const run = (index: number): Promise<ShareResult> =>
      pool.run({ routine, conditions: { engineName, reads, budget }, options: { ...options, index } } satisfies Task);
    return Promise.all(Array.from({ length: count }, (_, index) => run(index)));
  }
}
