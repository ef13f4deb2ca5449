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

/** Other work on the machine only ever slows a run. */
export const best = (measure: () => number): number => Math.max(measure(), measure(), measure());
