import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = `${ROOT}dist/command/fencepost.cjs`;

/** Runs the built command, from the repository's root unless told otherwise. */
export function fencepost(args: string[], { cwd = ROOT, env = {} } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    env: { ...process.env, FORCE_COLOR: '', NO_COLOR: '', ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    timeout: 600_000,
  });
  return { status, stdout, stderr, json: () => JSON.parse(stdout) };
}
