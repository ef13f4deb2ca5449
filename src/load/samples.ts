/** Reads `--samples`: real inputs, for a sweep to cut and vary. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import { counted } from '../words.ts';
import { attempt, readUserFile, statOf } from './read-file.ts';

/** The last two count bytes. */
const MOST = { files: 1000, each: 1 << 20, all: 16 << 20 };

/** In order of name, so that a seed means the same everywhere. Links to folders are not followed. */
function filesIn(folder: string): string[] {
  return attempt(folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith('.'))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return filesIn(path);
      return statOf(path)?.isFile() ? [path] : [];
    });
}

/** `note` says how many were taken, and what was left out. */
export function readSamples(
  paths: readonly string[],
  onRead?: (file: string) => void,
): { samples: Uint8Array[]; note: string } {
  const files = paths.flatMap((path) => (statOf(path)?.isDirectory() ? filesIn(path) : [path]));
  const samples: Uint8Array[] = [];
  let [size, cut, read] = [0, 0, 0];
  for (; read < files.length && samples.length < MOST.files && size < MOST.all; read++) {
    onRead?.(files[read]);
    const whole = readUserFile(files[read]);
    if (whole.length > 0) samples.push(Uint8Array.from(whole.subarray(0, MOST.each)));
    size += Math.min(whole.length, MOST.each);
    cut += Number(whole.length > MOST.each);
  }
  if (samples.length === 0) throw new InputError('--samples: there is no data here', { file: paths[0] });
  const limits = [
    ...(cut > 0 ? [` Only the first MiB of ${counted(cut, 'file')} was taken.`] : []),
    ...(read < files.length
      ? [
          ` ${counted(files.length - read, 'more file was', 'more files were')} left out, past the limit of 1,000 files or 16 MiB.`,
        ]
      : []),
  ];
  return { samples, note: `Also given ${counted(samples.length, 'sample')}, whole, cut and varied.${limits.join('')}` };
}
