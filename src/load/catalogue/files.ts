import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../package-root.ts';
import type { AbiName } from '../../x86/conventions.ts';

/** What the catalogue's file names alone say. */
export interface CatalogueFile {
  /** `strlen/sse2`, or `pitfalls/strlen-unaligned`. */
  routine: string;
  function: string;
  abi: AbiName;
  /** From the package's root: `asm/x86-64/strlen/sse2.s`. */
  file: string;
  symbol: string;
}

export interface CatalogueEntry extends CatalogueFile {
  /** The C declaration in its first line. */
  signature: string;
  /** The rest of that line. */
  summary: string;
}

export interface Pitfall extends CatalogueEntry {
  /** The kind of finding that it is written to show. */
  finding: string;
}

const MODES = [
  { folder: 'asm/x86-64', abi: 'sysv64' },
  { folder: 'asm/x86', abi: 'cdecl' },
] as const;

function list(folder: string, wanted: RegExp): string[] {
  const path = `${PACKAGE_ROOT}/${folder}`;
  return existsSync(path)
    ? readdirSync(path)
        .filter((name) => wanted.test(name))
        .sort()
    : [];
}

const stemsIn = (folder: string): string[] =>
  list(folder, /^\w.*\.s$/)
    .map((name) => name.slice(0, -2))
    .sort();
const symbolFor = (name: string): string => `fp_${name.replace(/[-/]/g, '_')}`;

let routines: CatalogueFile[] | undefined;

/** By function, then x86-64 before x86, then by variant. Opens no file. */
export function catalogueFiles(): CatalogueFile[] {
  routines ??= MODES.flatMap(({ folder, abi }) =>
    list(folder, /^\w+$/).flatMap((name) =>
      stemsIn(`${folder}/${name}`).map((variant) => {
        const routine = `${name}/${variant}`;
        return { routine, function: name, abi, file: `${folder}/${routine}.s`, symbol: symbolFor(routine) };
      }),
    ),
  ).sort((a, b) => Number(a.function > b.function) - Number(a.function < b.function));
  return routines;
}

export function pitfallFiles(): CatalogueFile[] {
  return stemsIn('asm/pitfalls').map((stem) => ({
    routine: `pitfalls/${stem}`,
    function: stem.split('-')[0],
    abi: 'sysv64',
    file: `asm/pitfalls/${stem}.s`,
    symbol: symbolFor(`pitfall_${stem}`),
  }));
}

export const readCatalogueFile = (file: string): string => readFileSync(join(PACKAGE_ROOT, file), 'utf8');

function describe(entry: CatalogueFile, source: string): CatalogueEntry {
  const [, signature = '', summary = ''] = /^# (.*?\)): (.*?)\.?$/m.exec(source) ?? [];
  return { ...entry, signature, summary };
}

export function listCatalogue(): CatalogueEntry[] {
  return catalogueFiles().map((entry) => describe(entry, readCatalogueFile(entry.file)));
}

export function listPitfalls(): Pitfall[] {
  return pitfallFiles().map((entry) => {
    const source = readCatalogueFile(entry.file);
    return { ...describe(entry, source), finding: /^# Finding: ([\w-]+)/m.exec(source)?.[1] ?? '' };
  });
}
