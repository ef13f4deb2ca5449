/** Makes a state of JSON that anyone may have written: a link's, or the browser's storage. */
import type { Spelling } from '../arguments/format-case.ts';
import type { Placement } from '../arguments/placement.ts';
import { InputError } from '../errors.ts';
import { READ_POLICIES } from '../harness/subject.ts';
import { type Goal, type Limit, LONGEST_LIMITED } from '../lessons/exercise.ts';
import { ABI_NAMES } from '../x86/conventions.ts';
import type { Assignment, Call, Code, PageState } from './state.ts';

export const SYNTAXES = ['intel', 'att', 'nasm'] as const;
const LONGEST_NAME = 200;
const LONGEST_LIST = 16;

type Reader<T> = (value: unknown, name: string) => T;

function refuse(name: string): never {
  throw new InputError(`its field "${name}" is not valid`);
}

const text: Reader<string> = (value, name) => (typeof value === 'string' ? value : refuse(name));
const word: Reader<string> = (value, name) => (text(value, name).length <= LONGEST_NAME ? `${value}` : refuse(name));
const count: Reader<number> = (value, name) =>
  typeof value === 'number' && Number.isSafeInteger(value) && value >= 0 ? value : refuse(name);
const texts: Reader<string[]> = (value, name) =>
  Array.isArray(value) && value.length <= LONGEST_LIST ? value.map((each) => text(each, name)) : refuse(name);
const oneOf =
  <T>(choices: readonly T[]): Reader<T> =>
  (value, name) =>
    choices.find((each) => each === value) ?? refuse(name);
const optional =
  <T>(read: Reader<T>): Reader<T | undefined> =>
  (value, name) =>
    value === undefined ? undefined : read(value, name);

/** Copies the known fields and no others. */
const record =
  <T>(fields: { [K in keyof Required<T>]: Reader<T[K]> }): Reader<T> =>
  (value, name) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) refuse(name);
    const entries = Object.entries<Reader<unknown>>(fields).map(([key, read]) => [
      key,
      read((value as Record<string, unknown>)[key], key),
    ]);
    return Object.fromEntries(entries.filter(([, each]) => each !== undefined));
  };

const code = {
  source: text,
  as: optional(word),
  abi: optional(oneOf(ABI_NAMES)),
  syntax: optional(oneOf(SYNTAXES)),
  symbol: optional(word),
  reads: optional(oneOf(READ_POLICIES)),
  arguments: optional(word),
  result: optional(word),
  clobbers: optional(word),
};

const entries = optional(texts);
const spelling = {
  values: texts,
  placement: record<Placement>({
    align: entries,
    guard: entries,
    at: entries,
    before: entries,
    after: entries,
    junk: optional(count),
  }),
};

const limit = record<Limit>({
  length: (value, name) => (count(value, name) <= LONGEST_LIMITED ? Number(value) : refuse(name)),
  instructions: optional(count),
  loads: optional(count),
  stores: optional(count),
});

const assignment = record<Assignment>({
  id: word,
  title: word,
  task: text,
  hints: texts,
  code: record({ ...code, as: word }),
  goal: record<Goal>({ limit: optional(limit), call: optional(record<Spelling>(spelling)), mayCall: optional(texts) }),
});

const state = record<PageState>({
  code: record<Code>(code),
  call: optional(record<Call>({ function: word, ...spelling })),
  step: optional(count),
  lesson: optional(word),
  exercise: optional((value, name) => (typeof value === 'string' ? word : assignment)(value, name)),
});

/** Throws an InputError that names the field which is not valid. */
export const readState = (value: unknown): PageState => state(value, 'state');
