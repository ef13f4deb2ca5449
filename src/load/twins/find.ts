/** Finds the plain twin that `--against` names, and gives it to a routine. Needs none of Node's modules. */
import { InputError } from '../../errors.ts';
import { prototypeAt } from '../../objects/prototype.ts';
import type { Routine } from '../../objects/routine.ts';
import type { Bits } from '../../x86/registers.ts';
import type { DefineUse } from '../build/defines.ts';
import { C_FILE, safePath } from '../build/options.ts';
import type { RoutineOptions } from '../options.ts';
import type { RoutineLinker } from '../select/routines.ts';
import { ruleFor } from '../select/rules.ts';
import type { Entry, Selection } from '../select/selection.ts';
import { declare } from './declare.ts';
import { IS_THE_TWIN, isTwinFile, LIKE_ITS_TWIN, twinWords } from './options.ts';

/** Where a twin may be. */
export interface TwinSources {
  /** One for each target of the project. */
  targets: readonly RoutineLinker[];
  /** One for any other file. */
  open?(file: string, bits: Bits): Promise<RoutineLinker>;
}

const listed = (entries: readonly Entry[]): string =>
  entries
    .slice(0, 5)
    .map(({ definition }) => definition.symbol.name)
    .join(', ');

/** A file's routines may have nothing in common, so only `--symbol` or a rule can hold several to one twin. */
export function withoutTwin(selection: Selection, options: RoutineOptions, file: string): Selection {
  const { entries, skipped } = selection;
  if (options.against !== undefined && !options.symbols?.length && entries.length > 1) {
    const reason = `cannot tell which of ${listed(entries)} to check against ${options.against}; choose with --symbol NAME, in which * is a wildcard`;
    const unchosen = entries.map(({ definition }) => ({
      routine: file,
      symbol: definition.symbol.name,
      reason: 'choose it with --symbol to check it against the twin',
      isExcluded: false,
      looksLikeStringRoutine: true,
    }));
    return { entries: [], skipped: unchosen, refusal: new InputError(reason, { file }) };
  }
  const others = skipped.filter(({ reason }) => reason !== IS_THE_TWIN);
  if (others.length === skipped.length) return selection;
  const refusal = entries.length > 0 ? undefined : new InputError('this has only the twin', { file });
  return { entries, skipped: others, refusal };
}

export class TwinFinder {
  private readonly options: RoutineOptions;
  private readonly sources: TwinSources;
  private readonly defineUse: DefineUse;

  constructor(options: RoutineOptions, sources: TwinSources, defineUse: DefineUse) {
    this.options = options;
    this.sources = sources;
    this.defineUse = defineUse;
  }

  /** The routine as it is, unless it is to be checked against a twin. */
  async attach(routine: Routine): Promise<Routine> {
    if (routine.function !== LIKE_ITS_TWIN) return routine;
    const options = { ...this.options, ...ruleFor(this.options.rules, routine.symbol) };
    const { against = '' } = options;
    const found = await this.linkerFor(against, routine);
    // Its convention is its own, unless it is built along with the routine, or compiled as the options say.
    const abi = found.file === routine.name || C_FILE.test(found.file) ? options.abi : undefined;
    const linker = found.under({
      ...this.options,
      abi,
      rules: [],
      arguments: undefined,
      result: undefined,
      clobbers: undefined,
    });
    const entry = this.entryIn(linker, against);
    const twin = linker.routineOf(entry, this.defineUse);
    if (twin.program.bits !== routine.program.bits)
      throw new InputError(
        `this is ${routine.program.bits}-bit code, but the twin in ${twin.name} is ${twin.program.bits}-bit`,
      );
    if (twin.program === routine.program && twin.entry === routine.entry)
      throw new InputError(`${routine.symbol} is the very same code as the twin ${twin.symbol}`);
    const { declaration, note } = declare(twin, prototypeAt(entry.definition), options);
    const elsewhere = isTwinFile(against) || twin.name === routine.name ? [] : ['--with', safePath(twin.name)];
    const [target, , , ...own] = routine.replay;
    const needed = [...elsewhere, ...twin.replay.slice(twin.replay.indexOf('--abi') + 2)];
    return {
      ...routine,
      function: declaration.name,
      twin: { routine: twin, declaration },
      notes: [note, ...routine.notes],
      replay: [
        target,
        ...own,
        ...pairsMissingFrom(own, needed),
        ...twinWords({ ...options, against: safePath(against) }),
      ],
    };
  }

  /** A symbol is looked for in the routine's own file, then in the other targets, and then in the `--with` files. */
  private async linkerFor(against: string, { name, program: { bits } }: Routine): Promise<RoutineLinker> {
    const { targets, open } = this.sources;
    if (open && isTwinFile(against)) return open(against, bits);
    const found =
      targets.find((each) => each.file === name && each.has(against)) ?? targets.find((each) => each.has(against));
    if (found) return found;
    for (const file of this.options.with ?? []) {
      const linker = await open?.(file, bits);
      if (linker?.has(against)) return linker;
    }
    throw new InputError(
      `--against ${against}: no target has that symbol; give its file with --with FILE. A static function that was inlined leaves no symbol`,
    );
  }

  private entryIn(linker: RoutineLinker, against: string): Entry {
    const symbols = isTwinFile(against) ? [] : [against];
    const rules = [{ pattern: '*', as: LIKE_ITS_TWIN }];
    const { entries, refusal } = linker.select({ as: LIKE_ITS_TWIN, symbols, rules });
    if (entries.length === 1) return entries[0];
    if (refusal) throw refusal;
    const advice = symbols.length > 0 ? 'name just one' : `give --with ${against} --against NAME`;
    throw new InputError(`cannot tell which of ${listed(entries)} is the twin; ${advice}`, { file: linker.file });
  }
}

/** Of options that each have one value, those that `own` lacks. */
function pairsMissingFrom(own: readonly string[], needed: readonly string[]): string[] {
  const has = (words: readonly string[], at: number): boolean =>
    words.some((word, index) => word === needed[at] && words[index + 1] === needed[at + 1]);
  return needed.flatMap((word, at) =>
    at % 2 === 0 && !has(own, at) && !has(needed.slice(0, at), at) ? [word, needed[at + 1]] : [],
  );
}
