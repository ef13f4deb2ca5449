/** Where sweeps and proofs run: on the calling thread, which needs nothing of Node, or in a pool. */
import type { Subject } from '../harness/subject.ts';

export interface Resource {
  close(): Promise<void>;
}

/** What a task has of the thread that it runs on. */
export interface Thread {
  /** The thread's one instance of the class, such as a solver. It is closed with the thread. */
  own<T extends Resource>(Kind: new () => T): T;
  /** Heard only on the calling thread, whose timers cannot fire while it works. */
  onProgress(fraction: number): void;
}

/** Work on one subject. Its input and output are plain data. library/worker.ts lists every task by name. */
export interface Task<Input, Output> {
  name: string;
  run(subject: Subject, input: Input, thread: Thread): Output | Promise<Output>;
}

export interface Threads extends Resource {
  readonly count: number;
  run<Input, Output>(
    task: Task<Input, Output>,
    subject: Subject,
    input: Input,
    onProgress?: Thread['onProgress'],
  ): Promise<Output>;
}

/** A task needed more memory than its thread may have, and the thread was ended. */
export class OutOfMemory extends Error {}

/** A thread has one store of terms, so its tasks take turns. */
let turn: Promise<unknown> = Promise.resolve();

export class ThisThread implements Threads {
  readonly count = 1;
  private readonly resources = new Map<new () => Resource, Resource>();

  run<Input, Output>(
    task: Task<Input, Output>,
    subject: Subject,
    input: Input,
    onProgress: Thread['onProgress'] = () => {},
  ): Promise<Output> {
    const output = turn.then(() => task.run(subject, input, { own: (Kind) => this.own(Kind), onProgress }));
    turn = output.catch(() => {});
    return output;
  }

  async close(): Promise<void> {
    await Promise.all([...this.resources.values()].map((each) => each.close()));
  }

  private own<T extends Resource>(Kind: new () => T): T {
    if (!this.resources.has(Kind)) this.resources.set(Kind, new Kind());
    return this.resources.get(Kind) as T;
  }
}
