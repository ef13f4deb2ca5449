/**
 * Takes the place of src/engines/symbolic/z3.ts. Z3 runs on the worker's own thread, since a host must send special
 * headers before a page may start more. Stop ends the whole worker.
 */
import type { Z3Module } from 'z3-solver/build/z3-built.js';
import url from 'z3-solver/build/z3-built.wasm?url';
import type { Z3 } from '../../engines/symbolic/solver.ts';
import { compileFrom, instantiateFrom } from './compile.ts';

/** Z3's timer needs a thread, so a limit on its own count of work stands in for one on time. */
const WORK_PER_MS = 1000;

let loaded: Z3Module | undefined;
let failure: string | undefined;

/** Why Z3 has left questions unanswered since this was last asked, if it has. */
export function takeSolverFailure(): string | undefined {
  const reason = failure;
  failure = undefined;
  return reason;
}

async function start(megabytes: number): Promise<Z3Module> {
  const [{ default: instantiate }, code] = await Promise.all([import('z3-solver/build/z3-built.js'), compileFrom(url)]);
  const z3 = await instantiateFrom(code, instantiate);
  z3.ccall('Z3_global_param_set', null, ['string', 'string'], ['memory_max_size', `${megabytes}`]);
  return z3;
}

function evaluateOn(z3: Z3Module, script: string): string {
  const config = z3._Z3_mk_config();
  const context = z3._Z3_mk_context(config);
  z3._Z3_del_config(config);
  z3._set_noop_error_handler(context);
  const output = z3.ccall('Z3_eval_smtlib2_string', 'string', ['number', 'string'], [context, script]);
  z3._Z3_del_context(context);
  return output;
}

/** Where Z3 cannot run, every answer is "unknown", so that whatever needs none is still proved. */
export async function loadZ3(megabytes: number): Promise<Z3> {
  const giveUp = (error: unknown): undefined => {
    failure = `${error}`;
    loaded = undefined;
  };
  loaded ??= await start(megabytes).catch(giveUp);
  return {
    async evaluate(script, milliseconds) {
      try {
        return loaded ? evaluateOn(loaded, `(set-option :rlimit ${milliseconds * WORK_PER_MS})${script}`) : '';
      } catch (error) {
        return giveUp(error) ?? '';
      }
    },
    close() {},
  };
}
