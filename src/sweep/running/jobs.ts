/** Sweeps many routines, on worker threads when that pays. The reports are the same however the work is shared. */
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Tinypool } from 'tinypool';
import { InputError } from '../../errors.ts';
import type { Subject } from '../../harness/subject.ts';
import { PACKAGE_ROOT } from '../../package-root.ts';
import type { Depth } from '../plan/plan.ts';
import { concludeLevels, type LevelsReport, type Swept, sweepLevels } from './levels.ts';
import { type Share, sweep } from './runner.ts';
import { addTallies } from './tally.ts';
import type { Done, Task } from './worker.ts';

export interface JobOptions {
  depth: Depth;
  seed: number;
  share: Share;
  jobs: number;
  /** Where the user's own contracts are. */
  contractFiles: string[];
}

/** Rough costs, in units of what it takes to start a worker. */
const COST = { quick: 0.3, normal: 1.5, deep: 40 };
const UNICORN_FACTOR = 50;
const WORTH_THREADS = 4;
/** Each part translates the routine again, so none should be much smaller than this. */
const PART_COST = 6;

const WORKER = join(PACKAGE_ROOT, 'dist/command/worker.js');

/** Run from its TypeScript source, this could be newer than the worker. */
const isBuilt = !import.meta.url.endsWith('.ts');

const costOf = ({ engineName }: Subject, { depth, share }: JobOptions): number =>
  (COST[depth] * (engineName === 'unicorn' ? UNICORN_FACTOR : 1)) / share.count;

function tasksOf(subject: Subject, options: JobOptions): Task[] {
  const { routine, engineName, reads, budget } = subject;
  const { depth, seed, share, contractFiles, jobs } = options;
  const cost = costOf(subject, options);
  const parts = cost < WORTH_THREADS ? 1 : jobs * Math.min(8, Math.ceil(cost / PART_COST / jobs));
  return Array.from({ length: parts }, (_, part) => ({
    routine,
    contractFiles,
    conditions: { engineName, reads, budget },
    options: { depth, seed, share: { index: share.index + part * share.count, count: parts * share.count } },
  }));
}

/** Keeps its threads from one batch of routines to the next. Close it when done. */
export class Sweeper {
  private readonly options: JobOptions;
  private readonly batches: number;
  private pool: Tinypool | undefined;

  /** `batches` is how many to expect, which tells whether threads will pay. */
  constructor(options: JobOptions, batches = 1) {
    this.options = options;
    this.batches = batches;
  }

  /** Gives the reports in the subjects' order, and tells of the fraction of the work that is done. */
  async *all(subjects: readonly Subject[], onProgress: (fraction: number) => void): AsyncGenerator<LevelsReport> {
    const { options } = this;
    const cost = this.batches * subjects.reduce((sum, subject) => sum + costOf(subject, options), 0);
    if (options.jobs > 1 && (this.pool || cost >= WORTH_THREADS) && isBuilt) {
      yield* this.onThreads(subjects, onProgress);
      return;
    }
    for (const [index, given] of subjects.entries()) {
      const sweeps = await sweepLevels(given, async (subject) => {
        const start = performance.now();
        const tally = sweep(subject, {
          ...options,
          onProgress: (done) => onProgress((index + done) / subjects.length),
        });
        return { subject, tally, elapsedMs: performance.now() - start };
      });
      yield concludeLevels(given, sweeps, options);
      // Lets a closed pipe be noticed.
      await setImmediate();
    }
  }

  async close(): Promise<void> {
    const { pool } = this;
    this.pool = undefined;
    await pool?.destroy();
  }

  private async *onThreads(
    subjects: readonly Subject[],
    onProgress: (fraction: number) => void,
  ): AsyncGenerator<LevelsReport> {
    const { options } = this;
    const parts = subjects.reduce((sum, subject) => sum + tasksOf(subject, options).length, 0);
    const threads = Math.min(options.jobs, parts * this.batches);
    this.pool ??= new (await import('tinypool')).Tinypool({
      filename: WORKER,
      minThreads: threads,
      maxThreads: threads,
    });
    const { pool } = this;
    let [started, finished] = [0, 0];
    const start = async (task: Task) => {
      started++;
      const done: Done = await pool.run(task);
      onProgress(++finished / started);
      if ('badInput' in done) throw new InputError(done.badInput);
      return done;
    };
    const sweepInParts = async (subject: Subject): Promise<Swept> => {
      const done = await Promise.all(tasksOf(subject, options).map(start));
      const elapsedMs = Math.max(...done.map(({ end }) => end)) - Math.min(...done.map(({ start }) => start));
      return { subject, tally: done.map(({ tally }) => tally).reduce(addTallies), elapsedMs };
    };
    const pending = subjects.map((subject) => sweepLevels(subject, sweepInParts));
    // If one fails, the others are abandoned rather than reported.
    for (const each of pending) each.catch(() => {});
    try {
      for (const [index, subject] of subjects.entries()) yield concludeLevels(subject, await pending[index], options);
    } finally {
      if (finished < started) await this.close();
    }
  }
}
