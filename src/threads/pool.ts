import { join } from 'node:path';
import type { Tinypool } from 'tinypool';
import { InputError } from '../errors.ts';
import type { Subject } from '../harness/subject.ts';
import { PACKAGE_ROOT } from '../package-root.ts';
import { type Parcel, pack } from './parcel.ts';
import { OutOfMemory, type Task, ThisThread, type Threads } from './threads.ts';

export interface Request {
  task: string;
  parcel: Parcel;
  input: unknown;
}

/** An error loses its class between threads, so one of the user's goes as text. */
export type Reply = { output: unknown } | { badInput: string };

/** The bundle of library/worker.ts. */
const WORKER = join(PACKAGE_ROOT, 'dist/command/worker/worker.js');
const FOREVER_MS = 2 ** 31 - 1;

/** Worker threads, each started when there is work for it, and kept until the pool is closed. It may be used again. */
export class Pool implements Threads {
  readonly count: number;
  private readonly contractFiles: string[];
  private readonly heapMegabytes: number | undefined;
  private workers: Promise<Tinypool> | undefined;

  constructor(count: number, contractFiles: string[], heapMegabytes?: number) {
    this.heapMegabytes = heapMegabytes;
    this.count = count;
    this.contractFiles = contractFiles;
  }

  async run<Input, Output>({ name }: Task<Input, Output>, subject: Subject, input: Input): Promise<Output> {
    this.workers ??= import('tinypool').then(
      ({ Tinypool }) =>
        new Tinypool({
          filename: WORKER,
          minThreads: 1,
          maxThreads: this.count,
          idleTimeout: FOREVER_MS,
          resourceLimits: { maxOldGenerationSizeMb: this.heapMegabytes },
        }),
    );
    const request: Request = { task: name, parcel: pack(subject, this.contractFiles), input };
    const reply: Reply = await (await this.workers).run(request).catch((error) => {
      throw error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? new OutOfMemory('a thread ran out of memory') : error;
    });
    if ('badInput' in reply) throw new InputError(reply.badInput);
    return reply.output as Output;
  }

  async close(): Promise<void> {
    const { workers } = this;
    this.workers = undefined;
    await (await workers)?.destroy();
  }
}

export const threadsFor = (jobs: number, contractFiles: string[] = []): Threads =>
  jobs > 1 ? new Pool(jobs, contractFiles) : new ThisThread();
