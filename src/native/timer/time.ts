/** Runs routines on the host CPU, with the user's rights, and times them. */
import { mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../errors.ts';
import { runChild } from '../../load/tools/child.ts';
import { inScratchFolder } from '../../load/tools/clean-up.ts';
import { buildTimer, type Entrant } from './build.ts';
import { WRONG_RESULT_STATUS } from './program.ts';

/** Nanoseconds a call: the median round, the fastest and the slowest. */
export interface Time {
  nanoseconds: number;
  low: number;
  high: number;
}

/** A time for each call, or why there is none. */
export type Timing = { times: Time[] } | { reason: string };

export const ROUNDS = 7;
const TIMEOUT_SECONDS = 120;

export function requireX86Host({ arch, platform }: { arch: string; platform: string } = process): void {
  if (arch !== 'x64') throw new InputError(`timing needs an x86-64 CPU, and this machine's is ${arch}`);
  if (platform !== 'linux') throw new InputError(`timing needs Linux, and this machine runs ${platform}`);
}

async function runRound(program: string): Promise<number[]> {
  const { status, signal, trouble, stdout, stderr } = await runChild([program], {
    seconds: TIMEOUT_SECONDS,
    scratch: dirname(program),
  });
  if (status === 0) return stdout.trim().split('\n').map(Number);
  if (signal === 'SIGILL') throw new InputError('this CPU lacks an extension that it needs');
  if (status === WRONG_RESULT_STATUS)
    throw new InputError('it gives a wrong result on this CPU, which may lack an extension');
  throw new InputError(`its timer failed: ${trouble ?? signal ?? (stderr || stdout).trim().split('\n').at(-1)}`);
}

function timeOf(rounds: number[]): Time {
  const sorted = rounds.toSorted((a, b) => a - b);
  return { nanoseconds: sorted[sorted.length >> 1], low: sorted[0], high: sorted[sorted.length - 1] };
}

interface Runner {
  program: string;
  rounds: number[][];
  reason?: string;
}

/** One routine's trouble does not stop the others. */
async function attempt(runner: Runner, action: () => Promise<unknown>): Promise<void> {
  try {
    if (!runner.reason) await action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    runner.reason = error.message;
  }
}

/** Each entrant is a program of its own. They take turns, so that noise from other programs meets them all. */
export async function timeEntrants(entrants: readonly Entrant[]): Promise<Timing[]> {
  requireX86Host();
  return inScratchFolder(async (folder) => {
    const runners = entrants.map((): Runner => ({ program: '', rounds: [] }));
    for (const [index, runner] of runners.entries()) {
      await attempt(runner, async () => {
        runner.program = await buildTimer(entrants[index], mkdtempSync(join(folder, 'timer-')));
      });
    }
    for (let round = 0; round < ROUNDS; round++)
      for (const runner of runners)
        await attempt(runner, async () => runner.rounds.push(await runRound(runner.program)));
    return runners.map(({ reason, rounds }) =>
      reason ? { reason } : { times: rounds[0].map((_, call) => timeOf(rounds.map((round) => round[call]))) },
    );
  });
}
