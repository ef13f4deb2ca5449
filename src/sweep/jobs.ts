/** Sweeps many routines, on worker threads when that pays. The reports are the same however the work is shared. */
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../errors.ts';
import type { Subject } from '../harness/subject.ts';
import { PACKAGE_ROOT } from '../package-root.ts';
import { checkSubject, conclude, type SweepReport } from './conclude.ts';
import type { Depth } from './plan.ts';
import type { Share } from './runner.ts';
import { addTallies } from './tally.ts';
import type { Done, Task } from './worker.ts';

export interface JobOptions {
  depth: Depth;
  seed: number;
  share: Share;
  jobs: number;
  /** Where the user's own contracts are. */
  contractFiles: string[];
  /** Told of the fraction of all the work that is done. */
  onProgress?: (fraction: number) => void;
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

async function* onThreads(subjects: readonly Subject[], options: JobOptions): AsyncGenerator<SweepReport> {
  const { Tinypool } = await import('tinypool');
  const tasks = subjects.map((subject) => tasksOf(subject, options));
  const total = tasks.flat().length;
  const threads = Math.min(options.jobs, total);
  const pool = new Tinypool({
    filename: WORKER,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 1,
  });
  let finished = 0;
  const start = async (task: Task): Promise<Done> => {
    const done: Done = await pool.run(task);
    options.onProgress?.(++finished / total);
    return done;
  };
  const pending = tasks.map((parts) => Promise.all(parts.map(start)));
  // If one fails, the others are abandoned rather than reported.
  for (const each of pending) each.catch(() => {});
  try {
    for (const [index, subject] of subjects.entries()) {
      const parts = (await pending[index]).map((part) => {
        if ('badInput' in part) throw new InputError(part.badInput);
        return part;
      });
      const elapsed = Math.max(...parts.map(({ end }) => end)) - Math.min(...parts.map(({ start }) => start));
      yield conclude(subject, parts.map(({ tally }) => tally).reduce(addTallies), options, elapsed);
    }
  } finally {
    await pool.destroy();
  }
}

/** Gives the reports in the subjects' order. */
export async function* checkAll(subjects: readonly Subject[], options: JobOptions): AsyncGenerator<SweepReport> {
  const cost = subjects.reduce((sum, subject) => sum + costOf(subject, options), 0);
  if (options.jobs > 1 && cost >= WORTH_THREADS && isBuilt) {
    yield* onThreads(subjects, options);
    return;
  }
  for (const [index, subject] of subjects.entries()) {
    yield checkSubject(subject, {
      ...options,
      onProgress: (done) => options.onProgress?.((index + done) / subjects.length),
    });
    // Lets a closed pipe be noticed.
    await setImmediate();
  }
}
