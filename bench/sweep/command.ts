import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const CLI = join(import.meta.dirname, '../../dist/command/fencepost.cjs');

export function node(...words: string[]): { stdout: string; stderr: string; seconds: number } {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { encoding: 'utf8', maxBuffer: 1 << 28 });
  if (status !== 0) throw new Error(`node ${words.join(' ')} exited with ${status}\n${stderr}`);
  return { stdout, stderr, seconds: (performance.now() - start) / 1000 };
}

export const checked = (...words: string[]) => JSON.parse(node(CLI, 'check', '--json', ...words).stdout);

/** Other work on the machine only ever slows a run, and comes in spells: so the measures take turns. */
export function bestOf<Name extends string>(
  rounds: number,
  measures: Record<Name, () => number>,
): Record<Name, number> {
  const entries = Object.entries<() => number>(measures);
  const taken = Array.from({ length: rounds }, () => entries.map(([, measure]) => measure()));
  const best = entries.map(([name], index) => [name, Math.max(...taken.map((round) => round[index]))]);
  return Object.fromEntries(best);
}
