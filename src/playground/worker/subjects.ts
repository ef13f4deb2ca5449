import examples from 'virtual:examples';
import { assembleSource } from '../../assembler/assemble.ts';
import type { Contract } from '../../contracts/contract.ts';
import { CONTRACTS } from '../../contracts/known.ts';
import { builtinEngine } from '../../engines/wasm/machine.ts';
import { InputError } from '../../errors.ts';
import { type Subject, subjectOf } from '../../harness/subject.ts';
import type { Shelf } from '../../lessons/lesson.ts';
import { type Outline, outlineOf } from '../../lessons/outline.ts';
import { routinesFromSource } from '../../load/from-source.ts';
import { bitsOf } from '../../load/options.ts';
import type { ObjectFile } from '../../objects/object.ts';
import type { Bits } from '../../x86/registers.ts';
import { lessonFile } from '../lessons.ts';
import { FILE, type RoutineFacts } from '../protocol.ts';
import type { Code } from '../state.ts';

const functions = [...CONTRACTS.keys()];

async function library(symbol: string, bits: Bits): Promise<ObjectFile | undefined> {
  const example = examples.find((each) => each.symbol === symbol && bitsOf(each.abi) === bits);
  return example && (await assembleSource(example.source, { file: example.file, bits })).object;
}

async function subjectsIn({ source, symbol, reads = 'page', ...settings }: Code, file = FILE): Promise<Subject[]> {
  const symbols = symbol ? [symbol] : [];
  const routines = await routinesFromSource(source, { ...settings, functions, file, symbols, library });
  const conditions = { engineName: 'builtin', engine: builtinEngine, reads, budget: 1 } as const;
  return routines.map((routine) => subjectOf(routine, CONTRACTS.get(routine.function) as Contract, conditions));
}

/** A slider asks for the same code many times a second. */
function rememberingLast<T>(load: (code: Code) => Promise<T>): (code: Code) => Promise<T> {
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

/** The source's other routines, as far as their names tell their functions. */
export async function otherSubjects(code: Code, chosen: readonly Subject[]): Promise<Subject[]> {
  if (!code.as && !code.symbol) return [];
  try {
    const all = await subjectsIn({ ...code, as: undefined, symbol: undefined });
    return all.filter(({ routine }) => !chosen.some((each) => each.routine.symbol === routine.symbol));
  } catch (error) {
    // The report lists them as not checked.
    if (error instanceof InputError) return [];
    throw error;
  }
}

export const factsOf = ({ routine, abi, roles, unit, places }: Subject): RoutineFacts => ({
  symbol: routine.symbol,
  function: routine.function,
  abiName: routine.abi,
  abi,
  places,
  roles,
  unit,
});

export const PAGE_SHELF: Shelf = {
  sourceOf: (name) => lessonFile(name).source,
  async load(name, { reads, as }) {
    const { source, file, function: own } = lessonFile(name);
    const [subject] = await subjectsIn({ source, reads, as: as ?? own, abi: 'sysv64' }, file);
    return { ...subject, routine: { ...subject.routine, name } };
  },
};
