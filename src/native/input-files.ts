import { join, relative } from 'node:path';
import { safePath } from '../load/build/options.ts';
import { catalogueFiles, pitfallFiles } from '../load/catalogue/files.ts';
import { statOf } from '../load/read-file.ts';
import type { Routine } from '../objects/routine.ts';
import { PACKAGE_ROOT } from '../package-root.ts';

export const SHARED_OBJECT = /\.so(\.\d+)*$/;

/** The file that an object came from: a source, a catalogue file, or for `libc.a(strlen.o)` the archive. */
function fileOf(object: string): string | undefined {
  if ([...catalogueFiles(), ...pitfallFiles()].some(({ file }) => file === object))
    return relative('.', join(PACKAGE_ROOT, object));
  return [object, object.replace(/\([^(]*\)$/, '')].find((file) => statOf(file)?.isFile());
}

/** The files that were linked to make a routine. */
export function inputFilesOf({ program }: Routine): string[] {
  const objects = new Set(program.symbols.map(({ object }) => object));
  return [...new Set([...objects].flatMap((object) => fileOf(object) ?? []).map(safePath))];
}
