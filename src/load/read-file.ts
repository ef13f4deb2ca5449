import { readdirSync, readFileSync, type Stats, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { InputError } from '../errors.ts';
import { didYouMean } from '../suggest.ts';
import { bytesOfName } from './file-names.ts';

export const MAX_FILE_SIZE = 256 * 2 ** 20;

const REASONS: Record<string, string> = {
  EACCES: 'permission denied',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
};

/** Does something with a file, and turns a failure into a message. */
export function attempt<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code = 'unknown error' } = error as NodeJS.ErrnoException;
    throw new InputError(`cannot read it: ${REASONS[code] ?? code}`, { file });
  }
}

/** Undefined when nothing has that path. */
export const statOf = (file: string): Stats | undefined =>
  attempt(file, () => statSync(bytesOfName(file), { throwIfNoEntry: false }));

/** "; did you mean X?" when the folder has a file with almost that name. */
export function similarFile(file: string): string {
  const folder = file.slice(0, file.length - basename(file).length);
  try {
    return didYouMean(basename(file), readdirSync(dirname(file))).replace('mean ', () => `mean ${folder}`);
  } catch {
    return '';
  }
}

/** Looks before it opens, since reading a pipe or a device may never end. */
export function readUserFile(file: string): Uint8Array {
  const stats = statOf(file);
  if (!stats) throw new InputError(`there is no such file${similarFile(file)}`, { file });
  if (stats.isDirectory()) throw new InputError('this is a directory; name the files in it', { file });
  if (!stats.isFile())
    throw new InputError('this is a pipe, socket or device; save the code to a file first', { file });
  if (stats.size > MAX_FILE_SIZE)
    throw new InputError(`this file is over the limit of ${MAX_FILE_SIZE >> 20} MiB`, { file });
  return attempt(file, () => readFileSync(bytesOfName(file)));
}
