/** Makes a state of JSON that anyone may have written: a link's, or the browser's storage. */
import * as v from 'valibot';
import { InputError } from '../errors.ts';
import { READ_POLICIES } from '../harness/subject.ts';
import { LONGEST_LIMITED, LONGEST_PROVED } from '../lessons/exercise.ts';
import { ABI_NAMES } from '../x86/conventions.ts';
import type { PageState } from './state.ts';

export const SYNTAXES = ['intel', 'att', 'nasm'] as const;
const LONGEST_NAME = 200;
const LONGEST_LIST = 16;

const word = v.pipe(v.string(), v.maxLength(LONGEST_NAME));
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const texts = v.pipe(v.array(v.string()), v.maxLength(LONGEST_LIST));
const some = <Entries extends v.ObjectEntries>(entries: Entries) => v.partial(v.object(entries));

const settings = some({
  as: word,
  abi: v.picklist(ABI_NAMES),
  syntax: v.picklist(SYNTAXES),
  symbol: word,
  reads: v.picklist(READ_POLICIES),
  arguments: word,
  result: word,
  clobbers: word,
  others: v.array(v.object({ symbol: word, as: word })),
});
const code = v.object({ source: v.string(), ...settings.entries });

const spelling = v.object({
  values: texts,
  placement: some({ align: texts, guard: texts, at: texts, before: texts, after: texts, junk: count }),
});
const call = v.object({ function: word, ...spelling.entries });

const goal = some({
  limit: v.object({
    length: v.pipe(count, v.maxValue(LONGEST_LIMITED)),
    ...some({ instructions: count, loads: count, stores: count }).entries,
  }),
  call: spelling,
  mayCall: texts,
  proof: v.union([v.literal('all'), v.pipe(count, v.maxValue(LONGEST_PROVED))]),
});

const assignment = v.object({
  id: word,
  title: word,
  task: v.string(),
  hints: texts,
  code: v.object({ ...code.entries, as: word }),
  call: v.optional(call),
  goal,
});

/** A union would blame the whole exercise for any field in it. */
const exercise = v.lazy((input) => (typeof input === 'string' ? word : assignment));

const state = v.object({ code, ...some({ call, step: count, lesson: word, exercise }).entries });

/** Copies the known fields, always in one order. Throws an InputError that names a field which is not valid. */
export function readState(value: unknown): PageState {
  const result = v.safeParse(state, value, { abortEarly: true });
  if (result.success) return result.output;
  const field = result.issues[0].path?.findLast(({ key }) => typeof key === 'string')?.key ?? 'state';
  throw new InputError(`its field "${field}" is not valid`);
}
