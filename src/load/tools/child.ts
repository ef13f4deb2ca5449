/** Runs another program, which never outlives the call. */
import { type ChildProcess, spawn } from 'node:child_process';
import { cleaningUp } from './clean-up.ts';

/** In characters, of each stream. */
const MOST_OUTPUT = 16 * 2 ** 20;

export interface ChildOptions {
  seconds: number;
  /** Where its temporary files go, since it cannot remove them when it is killed. */
  scratch: string;
  env?: NodeJS.ProcessEnv;
}

export interface Ending {
  status: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
  /** Why it did not start, or was stopped: `ETIMEDOUT`, `ENOBUFS` for too much output, or the system's code. */
  trouble?: string;
}

/** A compiler does its work in child processes, so the whole group is stopped. */
function stop(child: ChildProcess | undefined): void {
  if (child?.pid === undefined) return;
  try {
    process.kill(process.platform === 'win32' ? child.pid : -child.pid, 'SIGKILL');
  } catch {
    // None was left.
  }
}

function endingOf(child: ChildProcess, seconds: number): Promise<Ending> {
  const told: Omit<Ending, 'status' | 'signal'> = { stdout: '', stderr: '' };
  const giveUp = (trouble: string | undefined): void => {
    told.trouble ??= trouble;
    stop(child);
  };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream]?.setEncoding('utf8').on('data', (text: string) => {
      if (told[stream].length > MOST_OUTPUT) giveUp('ENOBUFS');
      else told[stream] += text;
    });
  }
  const timer = setTimeout(giveUp, seconds * 1000, 'ETIMEDOUT');
  child.on('error', ({ code }: NodeJS.ErrnoException) => giveUp(code));
  return new Promise((resolve) =>
    child.on('close', (status, signal) => {
      clearTimeout(timer);
      resolve({ ...told, status, signal });
    }),
  );
}

export function runChild([program, ...args]: readonly string[], options: ChildOptions): Promise<Ending> {
  const { seconds, scratch, env = process.env } = options;
  let child: ChildProcess | undefined;
  return cleaningUp(
    async () => {
      child = spawn(program, args, {
        stdio: ['ignore', 'pipe', 'pipe'],
        detached: process.platform !== 'win32',
        // Errors are parsed, so they must be in English.
        env: { ...env, TMPDIR: scratch, LC_ALL: 'C' },
      });
      const ending = await endingOf(child, seconds);
      child = undefined;
      return ending;
    },
    () => stop(child),
  );
}
