/** Z3 under Node, where it works on a thread of its own. The playground has another module in this one's place. */
import type { Limits, Z3 } from './solver.ts';

const POLL_MS = 100;

export async function loadZ3(megabytes: number): Promise<Z3> {
  const { init } = await import('z3-solver');
  // Its runtime would complain on stderr of threads that `close` ends.
  const { Z3, em } = await init({ printErr() {} });
  Z3.global_param_set('memory_max_size', String(megabytes));

  async function evaluate(script: string, milliseconds: number, isCancelled: Limits['isCancelled']): Promise<string> {
    const config = Z3.mk_config();
    const context = Z3.mk_context(config);
    Z3.del_config(config);
    const watch = setInterval(() => isCancelled() && Z3.interrupt(context), POLL_MS);
    // The package's own wrapper leaves the text on a stack that is reused while Z3's thread is still reading it.
    const text = Buffer.from(`(set-option :timeout ${milliseconds})${script}\0`);
    const pointer = em._malloc(text.length);
    em.HEAPU8.set(text, pointer);
    try {
      return await em.async_call(() => em._async_Z3_eval_smtlib2_string(context, pointer));
    } finally {
      em._free(pointer);
      clearInterval(watch);
      Z3.del_context(context);
    }
  }

  return { evaluate, close: () => em.PThread.terminateAllThreads() };
}
