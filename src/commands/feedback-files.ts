/** Where `--feedback` puts each project's report. */
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.ts';
import { safe } from '../report/parts/style.ts';

/** Of a file system's 255 bytes, this leaves room for a number and the ending. */
const LONGEST_NAME = 200;
const NAMED_TARGETS = 'named-targets';

const withoutSharedEnd = (paths: string[]): string[] =>
  paths.length > 1 && new Set(paths).size > 1 && paths.every((path) => basename(path) === basename(paths[0]))
    ? withoutSharedEnd(paths.map((path) => dirname(path)))
    : paths;

function fileNameOf(name: string): string {
  const characters = [...safe(name).replace(/[\\/:*?"<>|]/g, '_')].slice(0, LONGEST_NAME);
  while (Buffer.byteLength(characters.join('')) > LONGEST_NAME) characters.pop();
  return characters.join('') || '_';
}

/** A name for each project: its folder's, or the student's above it where all are `NAME/src`. No two are alike. */
export function feedbackFiles(
  directory: string,
  folders: readonly (string | undefined)[],
): { name: string; file: string }[] {
  if (directory === '') throw new InputError('--feedback needs the name of a folder');
  const paths = withoutSharedEnd(folders.map((folder) => resolve(folder ?? NAMED_TARGETS)));
  const names = paths.map((path) => basename(path));
  // Some file systems ignore case.
  const taken = new Set<string>();
  return names.map((own, index) => {
    const isShared = names.indexOf(own) !== names.lastIndexOf(own);
    const name = isShared ? `${basename(dirname(paths[index]))}-${own}` : own;
    let stem = fileNameOf(name);
    for (let count = 2; taken.has(stem.toLowerCase()); count++) stem = `${fileNameOf(name)}-${count}`;
    taken.add(stem.toLowerCase());
    return { name, file: join(directory, `${stem}.md`) };
  });
}
