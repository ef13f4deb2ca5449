import { InputError } from '../errors.ts';
import type { Routine } from '../objects/routine.ts';
import { didYouMean } from '../suggest.ts';
import type { AbiName } from '../x86/conventions.ts';
import { type CatalogueFile, catalogueFiles, pitfallFiles } from './catalogue/files.ts';
import { loadCatalogueRoutine } from './catalogue/routines.ts';
import { checkFunctionName, DefineUse, type LoadOptions } from './options.ts';
import { similarFile, statOf } from './read-file.ts';

export type { LoadOptions };

function inForm(entries: CatalogueFile[], abi: AbiName | undefined, target: string): CatalogueFile[] {
  if (abi === 'win64') throw new InputError('the catalogue has no win64 routines; --abi win64 is for your own files');
  const chosen = entries.filter((entry) => entry.abi === (abi ?? entry.abi));
  if (chosen.length > 0) return chosen;
  throw new InputError(`${target} has no ${abi === 'cdecl' ? '32' : '64'}-bit form; leave out --abi ${abi}`);
}

/** A catalogue name wins over a file of the same name, which `./` reaches. */
function findInCatalogue(target: string, abi: AbiName | undefined): CatalogueFile[] | undefined {
  const variants = catalogueFiles().filter((entry) => entry.function === target);
  if (variants.length > 0) return inForm(variants, abi, target);
  const entries = target.startsWith('pitfalls/') ? pitfallFiles() : catalogueFiles();
  const forms = entries.filter((entry) => entry.routine === target);
  return forms.length > 0 ? inForm(forms, abi, target).slice(0, 1) : undefined;
}

function unknownTarget(target: string, functions: readonly string[]): InputError {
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

/** Catalogue entries, and the names of files. */
function resolveTargets(targets: string[], { abi, functions }: LoadOptions): (CatalogueFile | string)[] {
  if (targets.length === 0) return inForm(catalogueFiles(), abi, 'the catalogue');
  return targets.flatMap((target): (CatalogueFile | string)[] => {
    const entries = findInCatalogue(target, abi);
    if (entries) return entries;
    if (statOf(target)) return [target];
    throw unknownTarget(target, functions);
  });
}

function refuseFileOptions(options: LoadOptions): void {
  const given = { '--symbol': options.symbols?.length, '--with': options.with?.length, '--syntax': options.syntax };
  const [option] = Object.entries(given).find(([, value]) => value) ?? [];
  if (option) throw new InputError(`${option} is for your own files, and no target is a file`);
}

/** The routines that command-line targets mean, in order and each once. No target means the whole catalogue. */
export async function loadTargets(targets: string[], options: LoadOptions): Promise<Routine[]> {
  checkFunctionName(options);
  const resolved = new Set(resolveTargets([...new Set(targets)], options));
  if (![...resolved].some((each) => typeof each === 'string')) refuseFileOptions(options);
  const defineUse = new DefineUse(options.defines);
  const routines: Routine[][] = [];
  for (const each of resolved) {
    if (typeof each === 'string') {
      const { loadFile } = await import('./files.ts');
      routines.push(await loadFile(each, options, defineUse));
    } else {
      routines.push([await loadCatalogueRoutine(each, options, defineUse)]);
    }
  }
  defineUse.check();
  return routines.flat();
}
