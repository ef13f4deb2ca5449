import { existsSync } from 'node:fs';
import { InputError } from '../../errors.ts';
import { didYouMean } from '../../suggest.ts';
import type { AbiName } from '../../x86/conventions.ts';
import { similarFile } from '../read-file.ts';
import { type CatalogueFile, catalogueFiles, pitfallFiles } from './files.ts';

function inForm(entries: CatalogueFile[], abi: AbiName | undefined, target: string): CatalogueFile[] {
  if (abi === 'win64' || abi === 'stdcall')
    throw new InputError(`the catalogue has no ${abi} routines; --abi ${abi} is for your own files`);
  const chosen = entries.filter((entry) => entry.abi === (abi ?? entry.abi));
  if (chosen.length > 0) return chosen;
  throw new InputError(`${target} has no ${abi === 'cdecl' ? '32' : '64'}-bit form; leave out --abi ${abi}`);
}

const PREFIX = 'catalogue:';

/** The target that means a function or a routine of the catalogue, whatever the current folder holds. */
export const catalogueTarget = (name: string): string => (existsSync(name) ? PREFIX + name : name);

export function findInCatalogue(target: string, abi: AbiName | undefined): CatalogueFile[] | undefined {
  const name = target.startsWith(PREFIX) ? target.slice(PREFIX.length) : target;
  const entries = name.startsWith('pitfalls/') ? pitfallFiles() : catalogueFiles();
  const named = entries.filter((entry) => entry.function === name || entry.routine === name);
  if (named.length === 0) return undefined;
  if (existsSync(target))
    throw new InputError(
      `${name} is both a path here and a name in the catalogue; write ./${name} or ${PREFIX}${name} to say which`,
    );
  const forms = inForm(named, abi, name);
  return named[0].function === name ? forms : forms.slice(0, 1);
}

/** For a target that is neither in the catalogue nor a file. */
export function unknownTarget(target: string, functions: readonly string[]): InputError {
  if (target.startsWith(PREFIX)) return unknownTarget(target.slice(PREFIX.length), functions);
  if (target === '') return new InputError('a target cannot be empty');
  if (functions.includes(target)) return new InputError(`the catalogue has no routine for ${target}; give a file`);
  const routines = [...new Set([...catalogueFiles(), ...pitfallFiles()].map((entry) => entry.routine))];
  const [folder] = target.split('/');
  const siblings = routines.filter((routine) => routine.startsWith(`${folder}/`));
  if (siblings.length > 0 && !target.includes('.')) {
    return new InputError(
      `there is no routine ${target}${didYouMean(target, siblings) || `; choose from ${siblings.join(', ')}`}`,
    );
  }
  const nearName = didYouMean(target, [...functions, ...routines]);
  if (target.includes('.'))
    return new InputError(`there is no such file${similarFile(target) || nearName}`, { file: target });
  const advice = nearName || similarFile(target) || '; "fencepost list" shows the catalogue';
  return new InputError(`there is no function, routine or file named ${target}${advice}`);
}

export const wholeCatalogue = (abi: AbiName | undefined): CatalogueFile[] =>
  inForm(catalogueFiles(), abi, 'the catalogue');
