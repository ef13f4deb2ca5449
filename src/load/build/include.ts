import { dirname, isAbsolute, join } from 'node:path';
import { statOf } from '../read-file.ts';
import { mayRead } from './confinement.ts';
import type { BuildOptions } from './options.ts';

/** Looks beside the including file, then in the current folder as as and nasm do, then in the `-I` folders. */
export function findInclude(
  path: string,
  from: string,
  { includes = [], confinement }: BuildOptions,
): string | undefined {
  const folders = [dirname(from), '.', ...includes];
  const candidates = isAbsolute(path) ? [path] : folders.map((folder) => join(folder, path));
  return candidates.find((each) => mayRead(each, confinement) && statOf(each)?.isDirectory() === false);
}
