/** The lessons' routines, read from the package's folders. The page has its own copy of these files. */
import { join } from 'node:path';
import { catalogueFiles, pitfallFiles, readCatalogueFile } from '../load/catalogue/files.ts';
import { catalogueTarget } from '../load/catalogue/lookup.ts';
import { loadSubject } from '../load/subjects.ts';
import { PACKAGE_ROOT } from '../package-root.ts';
import { exercisePath, isExerciseFile, type Shelf } from './lesson.ts';

function fileOf(name: string): string {
  if (isExerciseFile(name)) return exercisePath(name);
  const entry = [...pitfallFiles(), ...catalogueFiles()].find(
    ({ routine, abi }) => routine === name && abi === 'sysv64',
  );
  if (!entry) throw new Error(`the catalogue has no ${name}`);
  return entry.file;
}

export const PACKAGE_SHELF: Shelf = {
  sourceOf: (name) => readCatalogueFile(fileOf(name)),
  async load(name, options) {
    return loadSubject(isExerciseFile(name) ? join(PACKAGE_ROOT, fileOf(name)) : catalogueTarget(name), options);
  },
};
