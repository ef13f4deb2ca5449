/** Where several files of a submission define one symbol, their names may tell which are not meant. */
import { relative } from 'node:path';
import { C_FILE } from '../build/options.ts';
import type { Input } from '../inputs.ts';
import { stemOf, wordsOf } from '../select/names.ts';
import { matchesSymbol } from '../select/rules.ts';
import type { Exporters } from '../select/siblings.ts';

const DRAFT_WORD =
  /^(old|older|drafts?|backups?|bak|orig|tmp|temp|wip|scratch|unused|attempts?|bonus|tests?|testers?)$/;

export const isNamedFor = (file: string, symbol: string): boolean =>
  matchesSymbol(symbol, stemOf(file)) || matchesSymbol(stemOf(file), symbol);

/** Leaves out `old/ft_strlen.s`, and any other name beside `ft_strlen.s`, unless nothing else would remain. */
export function withoutDrafts(files: readonly string[], symbol: string, folder = '.'): string[] {
  const ownWords = wordsOf(symbol);
  const meant = files.filter(
    (file) => !wordsOf(relative(folder, file)).some((word) => DRAFT_WORD.test(word) && !ownWords.includes(word)),
  );
  const candidates = meant.length > 0 ? meant : files;
  const originals = candidates.filter((file) => isNamedFor(file, symbol));
  // A version in C is often the model for the assembly, so it does not displace that.
  const isDisplaced = (file: string): boolean => originals.some((each) => !C_FILE.test(each) || C_FILE.test(file));
  return candidates.filter((file) => originals.includes(file) || !isDisplaced(file));
}

/** A routine that calls another is linked with the one that is meant. */
export function withoutDraftExporters(exporters: Exporters, folder: string | undefined): Exporters {
  const meantAmong = (inputs: Input[], symbol: string): Input[] => {
    const files = withoutDrafts(
      inputs.map(({ library }) => library.name),
      symbol,
      folder,
    );
    return inputs.filter(({ library }) => files.includes(library.name));
  };
  return new Map(
    [...exporters].map(([symbol, inputs]) => [symbol, inputs.length > 1 ? meantAmong(inputs, symbol) : inputs]),
  );
}
