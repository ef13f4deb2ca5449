import type { Input, JobName, JobRequest, Output, Problem, WorkerMessage } from './protocol.ts';

/** How long a job may go without a word. Loading is not timed, since a network may be slow. */
export const LONGEST_SILENCE_MS = 20_000;
/** A job that a later one has overtaken gets this long to end, which is cheaper than a new worker. */
export const GRACE_MS = 1000;

/** `dropped`: a later job took its place, or it was cancelled. */
export type Answer<T> = { kind: 'done'; output: T } | { kind: 'failed'; problem: Problem } | { kind: 'dropped' };

interface Job extends JobRequest {
  onProgress?: (fraction: number) => void;
  settle(answer: Answer<unknown>): void;
}

/** Gives a worker one job at a time, and replaces a worker that hangs or crashes. */
export class Supervisor {
  private readonly spawn: () => Worker;
  private readonly longestSilenceMs: number;
  private worker: Worker | undefined;
  private isReady = false;
  private current: Job | undefined;
  private waiting: Job[] = [];
  private watchdog: ReturnType<typeof setTimeout> | undefined;
  private grace: ReturnType<typeof setTimeout> | undefined;

  constructor(spawn: () => Worker, longestSilenceMs = LONGEST_SILENCE_MS) {
    this.longestSilenceMs = longestSilenceMs;
    this.spawn = spawn;
  }

  /** Takes the place of any job of the same name. */
  ask<Name extends JobName>(
    name: Name,
    input: Input<Name>,
    onProgress?: Job['onProgress'],
  ): Promise<Answer<Output<Name>>> {
    for (const job of this.waiting) if (job.name === name) job.settle({ kind: 'dropped' });
    this.waiting = this.waiting.filter((job) => job.name !== name);
    if (this.current?.name === name) this.grace ??= setTimeout(() => this.abandon({ kind: 'dropped' }), GRACE_MS);
    return new Promise((resolve) => {
      this.waiting.push({ name, input, onProgress, settle: resolve as Job['settle'] });
      this.advance();
    });
  }

  cancel(): void {
    for (const job of this.waiting.splice(0)) job.settle({ kind: 'dropped' });
    if (this.current) this.abandon({ kind: 'dropped' });
  }

  private advance(): void {
    if (this.current || this.waiting.length === 0) return;
    this.worker ??= this.start();
    if (!this.isReady) return;
    this.current = this.waiting.shift() as Job;
    this.worker.postMessage({ name: this.current.name, input: this.current.input } satisfies JobRequest);
    this.watch();
  }

  private start(): Worker {
    const worker = this.spawn();
    worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) => this.receive(data);
    worker.onerror = ({ message = 'its script could not be loaded' }) =>
      this.abandon({ kind: 'failed', problem: { message: `the emulator stopped: ${message}` } });
    return worker;
  }

  private receive(message: WorkerMessage): void {
    if (message.kind === 'ready') {
      this.isReady = true;
      this.advance();
    } else if (message.kind === 'progress') {
      this.watch();
      this.current?.onProgress?.(message.fraction);
    } else if (message.kind === 'done') this.finish(message);
    else if (message.kind === 'refused') this.finish({ kind: 'failed', problem: message.problem });
    else this.abandon({ kind: 'failed', problem: message.problem });
  }

  private watch(): void {
    clearTimeout(this.watchdog);
    const message = `the emulator gave no answer for ${this.longestSilenceMs / 1000} seconds, and was restarted`;
    this.watchdog = setTimeout(() => this.abandon({ kind: 'failed', problem: { message } }), this.longestSilenceMs);
  }

  private finish(answer: Answer<unknown>): void {
    clearTimeout(this.watchdog);
    clearTimeout(this.grace);
    this.grace = undefined;
    this.current?.settle(answer);
    this.current = undefined;
    this.advance();
  }

  private abandon(answer: Answer<unknown>): void {
    // A worker that cannot start would fail every job, so those that wait do not each start another.
    if (!this.isReady) for (const job of this.waiting.splice(0)) job.settle(answer);
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.isReady = false;
    this.finish(answer);
  }
}
