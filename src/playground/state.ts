/** All that the page shows follows from this, and a link holds nothing else. */
import type { Spelling } from '../arguments/format-case.ts';
import type { Syntax } from '../assembler/assemble.ts';
import type { ReadPolicy } from '../harness/subject.ts';
import type { Exercise } from '../lessons/exercise.ts';
import type { AbiName, PrivateConvention } from '../x86/conventions.ts';

/** The options that make a routine of a source text. What is left out is inferred, as for a file. */
export interface Settings extends PrivateConvention {
  as?: string;
  abi?: AbiName;
  syntax?: Syntax;
  symbol?: string;
  reads?: ReadPolicy;
}

/** The editor's text, and how it is to be taken. */
export interface PageCode extends Settings {
  source: string;
  /** `as` is for the chosen routine. These are the functions that were given for the source's other routines. */
  others?: { symbol: string; as: string }[];
}

/** Chooses another routine. Each keeps the function that it was given. */
export function withRoutine({ others = [], ...code }: PageCode, from: string | undefined, to: string): PageCode {
  const all = code.as && from ? [{ symbol: from, as: code.as }, ...others] : others;
  const rest = all.filter(({ symbol }) => symbol !== to);
  const as = all.find(({ symbol }) => symbol === to)?.as ?? (from ? undefined : code.as);
  return { ...code, symbol: to, as, others: rest.length > 0 ? rest : undefined };
}

/** Arguments as `fencepost run` takes them. They give way to the usual ones if the code is another function. */
export interface Call extends Spelling {
  function: string;
}

/** An exercise with all that a page needs to set it. */
export interface Assignment extends Exercise {
  /** Progress and drafts are kept under this. */
  id: string;
  /** The starting code. Its settings hold for every attempt, but for the syntax. */
  code: PageCode & { as: string };
  /** The call that the stepper starts with. */
  call?: Call;
}

export interface PageState {
  code: PageCode;
  call?: Call;
  /** How many instructions have run. Left out, the stepper chooses. */
  step?: number;
  /** A lesson's name, or CONTENTS. */
  lesson?: string;
  /** A teacher's, or the name of the lesson whose exercise it is. */
  exercise?: Assignment | string;
}

/** Stands in a lesson's place for the list of them all. */
export const CONTENTS = 'contents';

export const exerciseId = (exercise: Assignment | string): string =>
  typeof exercise === 'string' ? `lesson.${exercise}` : `link.${exercise.id}`;

/** Puts keys in one order, however the object was put together. */
const sorted = (_: string, value: unknown): unknown =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** The id is the FNV-1a hash of the rest, so that one exercise always has one link, and one record of progress. */
export function withOwnId(exercise: Omit<Assignment, 'id'>): Assignment {
  const hash = new TextEncoder()
    .encode(JSON.stringify(exercise, sorted))
    .reduce((sum, byte) => BigInt.asUintN(64, (sum ^ BigInt(byte)) * 0x100000001b3n), 0xcbf29ce484222325n);
  return { ...exercise, id: hash.toString(36) };
}
