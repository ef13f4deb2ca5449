/** What each thread of a pool runs. */
import { InputError } from '../errors.ts';
import { unpack } from '../threads/parcel.ts';
import type { Reply, Request } from '../threads/pool.ts';
import { type Task, ThisThread } from '../threads/threads.ts';

/** Each is loaded on first use, so that a sweep does not wait for the prover. */
const TASKS: Record<string, () => Promise<Task<unknown, unknown>>> = {
  sweep: async () => (await import('../sweep/running/task.ts')).SWEEP,
  induce: async () => (await import('../prove/induction/induction.ts')).INDUCE,
  prove: async () => (await import('../prove/running/task.ts')).PROVE,
};

const thread = new ThisThread();

export default async function serve({ task, parcel, input }: Request): Promise<Reply> {
  try {
    return { output: await thread.run(await TASKS[task](), await unpack(parcel), input) };
  } catch (error) {
    if (error instanceof InputError) return { badInput: error.message };
    throw error;
  }
}
