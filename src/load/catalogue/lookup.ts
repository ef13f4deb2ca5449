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

/** A catalogue name wins over a file of the same name, which `./` reaches. */
export function findInCatalogue(target: string, abi: AbiName | undefined): CatalogueFile[] | undefined {
  const variants = catalogueFiles().filter((entry) => entry.function === target);
  if (variants.length > 0) return inForm(variants, abi, target);
  const entries = target.startsWith('pitfalls/') ? pitfallFiles() : catalogueFiles();
  const forms = entries.filter((entry) => entry.routine === target);
  return forms.length > 0 ? inForm(forms, abi, target).slice(0, 1) : undefined;
}

/** For a target that is neither in the catalogue nor a file. */
export function unknownTarget(target: string, functions: readonly string[]): InputError {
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
