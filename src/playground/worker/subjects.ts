import examples from 'virtual:examples';
import { assembleSource } from '../../assembler/assemble.ts';
import type { Contract } from '../../contracts/contract.ts';
import { CONTRACTS } from '../../contracts/known.ts';
import { builtinEngine } from '../../engines/wasm/machine.ts';
import { InputError } from '../../errors.ts';
import { subjectOf } from '../../harness/start-up.ts';
import type { Subject } from '../../harness/subject.ts';
import type { Shelf } from '../../lessons/lesson.ts';
import { type Outline, outlineOf } from '../../lessons/outline.ts';
import { routinesFromSource } from '../../load/from-source.ts';
import { bitsOf } from '../../load/options.ts';
import type { ObjectFile } from '../../objects/object.ts';
import { longestCall } from '../../prove/situations/parts.ts';
import { instructionsOf } from '../../sweep/coverage/coverage.ts';
import type { Bits } from '../../x86/registers.ts';
import { lessonFile } from '../lessons.ts';
import { FILE, type RoutineFacts } from '../protocol.ts';
import type { PageCode, Settings } from '../state.ts';

const functions = [...CONTRACTS.keys()];

async function library(symbol: string, bits: Bits): Promise<ObjectFile | undefined> {
  const example = examples.find((each) => each.symbol === symbol && bitsOf(each.abi) === bits);
  return example && (await assembleSource(example.source, { file: example.file, bits })).object;
}

export async function subjectsIn(
  { source, symbol, reads = 'page', ...settings }: PageCode,
  file = FILE,
): Promise<Subject[]> {
  const symbols = symbol ? [symbol] : [];
  const routines = await routinesFromSource(source, { ...settings, functions, file, symbols, library });
  const conditions = { engineName: 'builtin', engine: builtinEngine, reads, budget: 1 } as const;
  return routines.map((routine) => subjectOf(routine, CONTRACTS.get(routine.function) as Contract, conditions));
}

/** A slider asks for the same code many times a second. */
function rememberingLast<T>(load: (code: PageCode) => Promise<T>): (code: PageCode) => Promise<T> {
  let last: { key: string; answer: Promise<T> } | undefined;
  return (code) => {
    const key = JSON.stringify(code);
    if (last?.key !== key) last = { key, answer: load(code) };
    return last.answer;
  };
}

export const outlineOfCode = rememberingLast(({ source, abi, syntax }) =>
  outlineOf(source, { file: FILE, syntax, abi, bits: abi && bitsOf(abi) }),
);

/** A choice of routine lapses when the source no longer has it. A link may also hold a pattern or an address. */
export const hasLapsed = (symbol: string | undefined, { defined }: Outline): boolean =>
  symbol !== undefined && !/\*|^0x/.test(symbol) && !defined.includes(symbol);

/** The routines that the settings choose. The stepper runs the first. */
export const chosenSubjects = rememberingLast(async (code) =>
  subjectsIn(hasLapsed(code.symbol, await outlineOfCode(code)) ? { ...code, symbol: undefined } : code),
);

const addressOf = (name: string, { routine }: Subject): number | undefined =>
  routine.program.symbols.find((each) => each.name === name)?.address;

/** The routines that none of the subjects accounts for: as its entry or, if it is local, as a helper. */
export function leftOut({ routines, locals }: Outline, subjects: readonly Subject[]): string[] {
  const isPartOf = (name: string, subject: Subject): boolean => {
    const address = addressOf(name, subject);
    if (address === subject.routine.entry) return true;
    return locals.includes(name) && instructionsOf(subject.routine).some((each) => each.address === address);
  };
  return routines.filter((name) => !subjects.some((subject) => isPartOf(name, subject)));
}

/** Empty if the code and its settings do not tell the function. The report then lists the routine as not checked. */
async function subjectsIfKnown(code: PageCode): Promise<Subject[]> {
  try {
    return await subjectsIn(code);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** A routine, and what puts it in the stepper. */
export interface Candidate {
  subject: Subject;
  code: PageCode;
}

const candidates = (subjects: Subject[], code: PageCode): Candidate[] =>
  subjects.map((subject) => ({ subject, code: { ...code, symbol: subject.routine.symbol } }));

export const chosenCandidates = async (code: PageCode): Promise<Candidate[]> =>
  candidates(await chosenSubjects(code), code);

/** The chosen routines, and then every other whose function was given or is told by its name, global or not. */
export async function allCandidates(code: PageCode): Promise<Candidate[]> {
  const outline = await outlineOfCode(code);
  const all = await chosenCandidates(code);
  const add = async (settings: Settings): Promise<void> => {
    const other = { ...code, as: undefined, symbol: undefined, ...settings };
    const isNew = ({ routine }: Subject): boolean =>
      !all.some(({ subject }) => subject.routine.symbol === routine.symbol);
    all.push(...candidates((await subjectsIfKnown(other)).filter(isNew), other));
  };
  const missing = (): string[] =>
    leftOut(
      outline,
      all.map(({ subject }) => subject),
    );
  for (const given of code.others ?? []) if (outline.defined.includes(given.symbol)) await add(given);
  if (missing().length > 0) await add({});
  for (const symbol of missing())
    if (outline.locals.includes(symbol) && missing().includes(symbol)) await add({ symbol });
  return all;
}

export function factsOf(subject: Subject): RoutineFacts {
  const { routine, abi, roles, unit, places } = subject;
  const names = { symbol: routine.symbol, function: routine.function, abiName: routine.abi };
  return { ...names, longest: longestCall(subject), abi, places, roles, unit };
}

export const PAGE_SHELF: Shelf = {
  sourceOf: (name) => lessonFile(name).source,
  async load(name, { reads, as }) {
    const { source, file, function: own } = lessonFile(name);
    const [subject] = await subjectsIn({ source, reads, as: as ?? own, abi: 'sysv64' }, file);
    return { ...subject, routine: { ...subject.routine, name } };
  },
};
