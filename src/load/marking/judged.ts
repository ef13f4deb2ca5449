/** Which routines answer for the required symbols. In a submission, they are all that is checked. */
import { InputError } from '../../errors.ts';
import { type Definition, samePlace } from '../../objects/library.ts';
import type { Choice } from '../find/choose.ts';
import type { Answer } from '../find/project.ts';
import { exportedCode, mayDefine } from '../find/required.ts';
import type { Input } from '../inputs.ts';
import type { LoadOptions } from '../options.ts';
import { symbolOf } from '../select/entries.ts';
import type { RoutineLinker } from '../select/routines.ts';
import { matchesSymbol } from '../select/rules.ts';
import type { Entry, Selection, Skipped } from '../select/selection.ts';
import type { Assignment, Requirement } from './assignment.ts';
import { isNamedFor, withoutDrafts } from './drafts.ts';

export interface Files {
  folder: string | undefined;
  inputs: readonly Input[];
  /** Those that did not build. */
  broken: readonly string[];
  /** Those of them that this machine lacks the tools for. */
  untried: readonly string[];
}

const NOTHING: Selection = { entries: [], skipped: [] };

/** The symbol itself, whatever else its file holds and however that is named. */
function entriesAt(definition: Definition, wanted: Requirement, linker: RoutineLinker, usual: Selection): Entry[] {
  if (definition.symbol.indirect) return usual.entries.filter((entry) => entry.function === wanted.function);
  if (wanted.function === undefined) return usual.entries.filter((entry) => samePlace(entry.definition, definition));
  try {
    return linker.select({ symbols: [definition.symbol.name], as: wanted.function }).entries;
  } catch (error) {
    // The file's usual selection has met the same error, and reports it.
    if (error instanceof InputError) return [];
    throw error;
  }
}

function setAside({ definition, function: name }: Entry, routine: string): Skipped {
  const symbol = symbolOf(definition);
  return { routine, symbol, function: name, reason: '', isExcluded: true, looksLikeStringRoutine: true };
}

/** A file's choice, once its routines that answer for a requirement are known. */
function withAnswers(
  choice: Choice,
  answers: Entry[],
  assignment: Assignment,
  isUnanswered: (symbol: string) => boolean,
): Choice {
  const { linker, selection = NOTHING } = choice;
  if (!linker || (!choice.selection && !(assignment.isMarking && answers.length > 0))) return choice;
  const others = selection.entries.filter(
    (each) => !answers.some(({ definition }) => samePlace(definition, each.definition)),
  );
  const skipped = selection.skipped.filter(
    ({ symbol }) => !answers.some(({ definition }) => symbolOf(definition) === symbol),
  );
  const refusal = answers.length > 0 ? undefined : selection.refusal;
  if (!assignment.isMarking) return { linker, selection: { entries: [...answers, ...others], skipped, refusal } };
  const aside = [...others.map((each) => setAside(each, linker.file)), ...skipped].map((each) => {
    if (each.reason && isUnanswered(each.symbol)) return each;
    const isRequired = assignment.required.some(({ symbol }) => matchesSymbol(each.symbol, symbol));
    const reason = isRequired ? 'another file has the required routine of that name' : 'it is not required';
    return { ...each, reason, isExcluded: true };
  });
  return {
    linker,
    selection: {
      entries: answers,
      skipped: aside,
      refusal: refusal && new InputError('it has no required routine', refusal.place),
    },
  };
}

/** The choices with each required symbol among them, and what stands for each in the table of marks. */
export function chooseRequired(
  choices: Choice[],
  { folder, inputs, broken, untried }: Files,
  assignment: Assignment,
  { as, symbols: asked = [] }: LoadOptions,
): { choices: Choice[]; answers: Answer[] } {
  if (assignment.required.length === 0) return { choices, answers: [] };
  const found = new Map(choices.map((choice) => [choice, [] as Entry[]]));
  const refused = choices.flatMap(({ linker, selection }) => (linker && !selection ? linker.file : []));
  const answers = assignment.required.map((wanted): Answer => {
    const { symbol } = wanted;
    const holders = new Map(inputs.map((input) => [input.library.name, exportedCode(input, symbol)]));
    const built = [...holders].flatMap(([file, definitions]) => (definitions.length > 0 ? file : []));
    const unbuilt = [...broken, ...refused].filter((file) => !built.includes(file) && mayDefine(file, symbol));
    const meant = withoutDrafts([...built, ...unbuilt], symbol, folder);
    const isPassedOver = (name: string): boolean =>
      (as !== undefined && as !== (wanted.function ?? as)) ||
      (asked.length > 0 && !asked.some((pattern) => matchesSymbol(name, pattern)));
    const routines = choices.flatMap((choice) => {
      const { linker, selection = NOTHING } = choice;
      if (!linker || !meant.includes(linker.file)) return [];
      const entries = (holders.get(linker.file) ?? [])
        .filter((definition) => !isPassedOver(definition.symbol.name))
        .flatMap((definition) => entriesAt(definition, wanted, linker, selection));
      const known = found.get(choice) as Entry[];
      known.push(
        ...entries.filter((each) => !known.some(({ definition }) => definition.symbol === each.definition.symbol)),
      );
      return entries.map(({ definition }) => ({ file: linker.file, symbol: symbolOf(definition) }));
    });
    const isBuilt = routines.length > 0 || meant.some((file) => built.includes(file) && !refused.includes(file));
    const unbuiltFiles = meant.filter((file) => (isBuilt ? unbuilt.includes(file) && isNamedFor(file, symbol) : true));
    const isUntried = unbuiltFiles.some((file) => untried.includes(file));
    return {
      symbol,
      routines,
      obstacle: isUntried ? 'not checked' : unbuiltFiles.length > 0 ? 'did not build' : undefined,
    };
  });
  const isUnanswered = (name: string): boolean =>
    answers.some(({ symbol, routines }) => routines.length === 0 && matchesSymbol(name, symbol));
  return {
    choices: choices.map((each) => withAnswers(each, found.get(each) ?? [], assignment, isUnanswered)),
    answers,
  };
}
