import { assembleSource, type SourceOptions } from '../assembler/assemble.ts';
import { isCodeLabel, labelsData, startsRoutine } from '../load/select/labels.ts';
import { Places } from '../objects/library.ts';

/** The names in a source text. */
export interface Outline {
  /** One for each routine: its global symbols, and then the other labels that start one. */
  routines: string[];
  /** Those of the routines that are not global. They may be helpers of the others. */
  locals: string[];
  /** Every name that it defines. */
  defined: string[];
  /** Those that it uses and does not define. */
  outside: string[];
}

/** The linker supplies this one. */
const OFFSET_TABLE = '_GLOBAL_OFFSET_TABLE_';

export async function outlineOf(source: string | Uint8Array, options: SourceOptions): Promise<Outline> {
  const { object } = await assembleSource(source, options);
  const { symbols, sections } = object;
  const labels = symbols.map((symbol) => ({ object, symbol })).filter((each) => isCodeLabel(each) && !labelsData(each));
  const globals = labels.filter(({ symbol }) => symbol.binding !== 'local');
  const seen = new Places([]);
  const used = new Set(sections.flatMap(({ relocations }) => relocations.map(({ symbol }) => symbols[symbol])));
  const namesOf = (some: typeof labels): string[] =>
    some.filter((each) => seen.add(each)).map(({ symbol }) => symbol.name);
  const [exported, locals] = [namesOf(globals), namesOf(labels.filter(startsRoutine))];
  return {
    routines: [...exported, ...locals],
    locals,
    defined: symbols.filter(({ section }) => section !== 'undefined').map(({ name }) => name),
    outside: [...used]
      .filter(({ section, name }) => section === 'undefined' && name !== OFFSET_TABLE)
      .map(({ name }) => name),
  };
}
