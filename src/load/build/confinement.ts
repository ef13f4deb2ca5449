/** What building a submission may read: its own folder, the `-I` folders and the system's headers. */
import { lstatSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { PACKAGE_ROOT } from '../../package-root.ts';
import { bytesOfName, namesIn, realPathOf } from '../file-names.ts';
import type { Confinement } from './options.ts';

const SYSTEM_HEADERS = ['/usr/include', '/usr/local/include'];

export const CONFINED = "A submission can read only its own folder, the -I folders and the system's headers";

const isWithin = (path: string, folder: string): boolean => join(path, sep).startsWith(join(folder, sep));

/** Of those that exist. */
export const realPathsOf = (paths: readonly string[]): string[] =>
  paths.flatMap((path) => {
    try {
      return realPathOf(path);
    } catch {
      return [];
    }
  });

/** The files and folders that make up a folder, less the hidden ones inside it. All are real paths. */
export function without(folder: string, hidden: readonly string[]): string[] {
  const inside = hidden.filter((each) => isWithin(each, folder));
  if (inside.length === 0) return [folder];
  if (inside.includes(folder)) return [];
  return namesIn(folder)
    .map((name) => join(folder, name))
    .flatMap((path) => (lstatSync(bytesOfName(path)).isSymbolicLink() ? [] : without(path, inside)));
}

/** Gives the confinement of one submission, from its own folder or files. */
export function confinementAmong(
  folders: readonly string[],
  { includes = [], sandbox = true }: { includes?: string[]; sandbox?: boolean },
): (own: readonly string[]) => Confinement {
  // fencepost's own package has a right answer for each function.
  const hidden = realPathsOf([...folders, PACKAGE_ROOT]);
  const shared = realPathsOf([...includes, ...SYSTEM_HEADERS]).flatMap((folder) =>
    without(
      folder,
      hidden.filter((each) => each !== folder),
    ),
  );
  return (own) => ({ readable: [...realPathsOf(own), ...shared], hidden, hasSandbox: sandbox });
}

/** A link counts as what it leads to. */
export function mayRead(path: string, confinement: Confinement | undefined): boolean {
  if (!confinement) return true;
  const [real = resolve(path)] = realPathsOf([path]);
  return confinement.readable.some((folder) => isWithin(real, folder));
}

/** Whether an include that was not found names a place outside, whether or not a file is there. */
export function leadsOutside(path: string, from: string, confinement: Confinement | undefined): boolean {
  const beside = isAbsolute(path) ? path : join(dirname(from), path);
  return (
    !mayRead(beside, confinement) && (isAbsolute(path) || path.includes('..') || mayRead(dirname(from), confinement))
  );
}
