/** Sweeps many routines, on worker threads when that pays. The reports are the same however the work is shared. */
import { setImmediate } from 'node:timers/promises';
import type { Subject } from '../../harness/subject.ts';
import { threadsFor } from '../../threads/pool.ts';
import { ThisThread, type Threads } from '../../threads/threads.ts';
import { onEachProcessor, type Sampler } from '../processors.ts';
import { concludeLevels, type LevelsReport, type Swept } from './levels.ts';
import { WHOLE } from './runner.ts';
import { addTallies } from './tally.ts';
import { SWEEP, type SweepPart } from './task.ts';

export interface JobOptions extends SweepPart {
  jobs: number;
  /** Where the user's own contracts are. */
  contractFiles: string[];
  /** Looks for faults that need longer calls than the plan has. */
  seekFarFaults?(subject: Subject, threads: Threads): Promise<Swept['farFaults']>;
}

/** Rough costs, in units of what it takes to start a worker. */
const COST = { quick: 0.3, normal: 1.5, deep: 40 };
const UNICORN_FACTOR = 50;
const WORTH_THREADS = 4;
/** Each part translates the routine again, so none should be much smaller than this. */
const PART_COST = 6;
/** For each further thread, how many routines may be started while an earlier one's report is awaited. */
const ROUTINES_AHEAD = 8;

const costOf = ({ engineName }: Subject, { depth, share }: SweepPart): number =>
  (COST[depth] * (engineName === 'unicorn' ? UNICORN_FACTOR : 1)) / share.count;

function partsOf(subject: Subject, options: SweepPart, threads: number): SweepPart[] {
  const { depth, seed, share } = options;
  const cost = costOf(subject, options);
  const isSplit = threads > 1 && cost >= WORTH_THREADS;
  const parts = isSplit ? threads * Math.min(8, Math.ceil(cost / PART_COST / threads)) : 1;
  return Array.from({ length: parts }, (_, part) => ({
    depth,
    seed,
    share: { index: share.index + part * share.count, count: parts * share.count },
  }));
}

/** Keeps its threads from one batch of routines to the next. Close it when done. */
export class Sweeper {
  private readonly options: JobOptions;
  private readonly batches: number;
  private threads: Threads = new ThisThread();

  /** `batches` is how many to expect, which tells whether threads will pay. */
  constructor(options: JobOptions, batches = 1) {
    this.options = options;
    this.batches = batches;
  }

  /** Gives the reports in the subjects' order, and tells of the fraction of the work that is done. */
  async *all(subjects: readonly Subject[], onProgress: (fraction: number) => void): AsyncGenerator<LevelsReport> {
    const { options } = this;
    const cost = this.batches * subjects.reduce((sum, subject) => sum + costOf(subject, options), 0);
    if (this.threads.count === 1 && cost >= WORTH_THREADS)
      this.threads = threadsFor(options.jobs, options.contractFiles);
    const { threads } = this;
    let [started, finished, waiting] = [0, 0, subjects.length];
    const show = (done: number): void => onProgress((finished + done) / (started + waiting));
    const sweepPart = async (subject: Subject, part: SweepPart) => {
      started++;
      const done = await threads.run(SWEEP, subject, part, show);
      finished++;
      show(0);
      return done;
    };
    const sweepWhole = async (subject: Subject): Promise<Swept> => {
      const [done, farFaults] = await Promise.all([
        Promise.all(partsOf(subject, options, threads.count).map((part) => sweepPart(subject, part))),
        options.depth === 'quick' || options.share.index > 0 ? undefined : options.seekFarFaults?.(subject, threads),
      ]);
      const elapsedMs = Math.max(...done.map(({ end }) => end)) - Math.min(...done.map(({ start }) => start));
      const tally = done.map((each) => each.tally).reduce(addTallies);
      return { subject, tally, covered: tally.covered, elapsedMs, farFaults };
    };
    const sample: Sampler = async (subject) => {
      const { tally } = await sweepPart(subject, { depth: 'quick', seed: options.seed, share: WHOLE });
      const { covered, cases, instructions, examples } = tally;
      return { covered, outline: JSON.stringify([covered.toSorted(), cases, instructions, examples.map(Boolean)]) };
    };
    const start = (subject: Subject): Promise<Swept[]> => {
      waiting--;
      const run = (batch: Subject[]) => Promise.all(batch.map(sweepWhole));
      return onEachProcessor(subject, run, false, options.depth === 'quick' ? undefined : sample);
    };
    // With all the work in a pool's queue, a routine's second round would wait for the very last routine's first.
    const ahead = ROUTINES_AHEAD * (threads.count - 1);
    const pending: Promise<Swept[]>[] = [];
    try {
      for (const [index, subject] of subjects.entries()) {
        for (const next of subjects.slice(index + pending.length, index + ahead + 1)) {
          const swept = start(next);
          // If one routine gives an error, the others are abandoned rather than reported.
          swept.catch(() => {});
          pending.push(swept);
        }
        const swept = await (pending.shift() as Promise<Swept[]>);
        yield concludeLevels(subject, swept, options);
        // Lets a closed pipe be noticed.
        await setImmediate();
      }
    } finally {
      if (finished < started) await this.close();
    }
  }

  close(): Promise<void> {
    return this.threads.close();
  }
}
