/** What `--symbol`, `--as` and the user's one contract mean when there are several files. */
import { InputError } from '../../errors.ts';
import type { LoadOptions } from '../options.ts';
import type { SelectOptions } from '../select/candidates.ts';
import type { RoutineLinker } from '../select/routines.ts';
import type { Selection } from '../select/selection.ts';

/** A file's selection, or an error. */
export interface Choice {
  linker?: RoutineLinker;
  selection?: Selection;
  error?: unknown;
}

/** Each file answers for the `--symbol`s that it has. */
function selectIn(linker: RoutineLinker, choice: Partial<SelectOptions>, isAlone: boolean): Choice[] {
  try {
    const symbols = choice.symbols?.filter((pattern) => isAlone || linker.has(pattern));
    return choice.symbols?.length && !symbols?.length
      ? []
      : [{ linker, selection: linker.select({ ...choice, symbols }) }];
  } catch (error) {
    return [{ linker, error }];
  }
}

function unknownSymbols(linkers: RoutineLinker[], symbols: readonly string[], folder: string | undefined): Choice[] {
  if (linkers.length < 2) return [];
  return symbols
    .filter((pattern) => !linkers.some((linker) => linker.has(pattern)))
    .map((pattern) => ({
      error: new InputError(`no file has the symbol ${pattern}`, folder ? { file: folder } : undefined),
    }));
}

export function selectAcross(linkers: RoutineLinker[], options: LoadOptions, folder: string | undefined): Choice[] {
  const { symbols = [], ownFunction } = options;
  const select = (as: string | undefined, isFound: boolean): Choice[] => [
    ...linkers.flatMap((linker) => selectIn(linker, { as, symbols, isFound }, linkers.length === 1)),
    ...unknownSymbols(linkers, symbols, folder),
  ];
  const isFound = folder !== undefined && symbols.length === 0;
  const choices = select(options.as, isFound);
  const wanted = options.as ?? ownFunction;
  const entries = choices.flatMap(({ selection }) => selection?.entries ?? []);
  if (wanted === undefined || entries.some((entry) => entry.function === wanted)) return choices;
  if (!isFound) return options.as ? choices : select(wanted, false);
  // No name in the folder tells which routine is meant, which leaves no doubt only if it has just one.
  const skipped = choices.flatMap(({ selection }) => selection?.skipped ?? []);
  return entries.length === 0 && skipped.length === 1 && !skipped[0].isExcluded ? select(wanted, false) : choices;
}
