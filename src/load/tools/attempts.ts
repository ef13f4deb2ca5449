import { InputError } from '../../errors.ts';
import type { Job } from './commands.ts';
import { runTool, ToolTimeout } from './run.ts';

export interface Success {
  job: Job;
  tool: string;
  /** A function that C code calls with no declaration, so that its result is taken for an `int`. */
  undeclared?: string;
}

const UNDECLARED = /(?:implicit declaration of|call to undeclared) function '(\w+)'/;

async function attempt(job: Job): Promise<Success | InputError> {
  try {
    const { tool, warnings } = await runTool(job);
    return { job, tool, undeclared: UNDECLARED.exec(warnings)?.[1] };
  } catch (error) {
    if (error instanceof InputError && !(error instanceof ToolTimeout)) return error;
    throw error;
  }
}

/** Headers hide functions such as memrchr unless asked, and a makefile usually asks. Old compilers only warn. */
async function attemptWithDeclarations(job: Job): Promise<Success | InputError> {
  const plain = await attempt(job);
  if (!(plain instanceof InputError ? UNDECLARED.test(plain.reason) : plain.undeclared)) return plain;
  const extended = await attempt({ ...job, output: `${job.output}.gnu`, defines: { _GNU_SOURCE: 1n, ...job.defines } });
  return extended instanceof InputError ? plain : extended;
}

/** Tries each job in turn. If all fail, the first one's error stands. */
export async function runFirstThatBuilds(jobs: Job[]): Promise<Success> {
  const errors: InputError[] = [];
  for (const job of jobs) {
    const result = await attemptWithDeclarations(job);
    if (!(result instanceof InputError)) return result;
    errors.push(result);
  }
  throw errors[0];
}
