/** The kinds of value that options take, each with its message, and how a refusal names its place. */
import * as v from 'valibot';
import { integerOf } from '../arguments/numbers.ts';
import { InputError, type Place } from '../errors.ts';
import { didYouMean } from '../suggest.ts';

type Schema<Output> = v.GenericSchema<unknown, Output>;
type Data = Record<string, unknown>;
type Some<Entries extends v.ObjectEntries> = { [Key in keyof Entries]?: v.InferOutput<Entries[Key]> };

export const isData = (value: unknown): value is Data =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const data: Schema<Data> = v.custom<Data>(isData, 'give an object, in { }');

export const flag: Schema<boolean> = v.boolean('give true or false');

/** What could be one word of a command line. */
export const text: Schema<string> = v.pipe(
  v.custom<string | number>(
    (value) => typeof value === 'string' || Number.isSafeInteger(value),
    ({ input }) => (Array.isArray(input) ? 'give one value, not a list' : 'give text, or a whole number below 2^53'),
  ),
  v.transform(String),
);

/** A value that `parse` reads. What it throws is the message. */
export const parsed = <Input, Output>(schema: Schema<Input>, parse: (input: Input) => Output): Schema<Output> =>
  v.pipe(
    schema,
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      try {
        return parse(dataset.value);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        addIssue({ message: error.reason });
        return NEVER;
      }
    }),
  );

export const choice = <Name extends string>(names: readonly Name[]): Schema<Name> =>
  v.picklist(names, ({ input }) => `choose from ${names.join(', ')}${didYouMean(String(input), names)}`);

export function whole(least: number, most: number): Schema<number> {
  const advice = `give a whole number from ${least} to ${most}`;
  return v.pipe(
    v.union([v.number(), v.string()], advice),
    v.transform((value) => Number(integerOf(`${value}`))),
    v.check((value) => value >= least && value <= most, advice),
  );
}

export const between = (least: number, most: number, noun: string): Schema<number> =>
  v.custom<number>(
    (value) => typeof value === 'number' && value >= least && value <= most,
    `give ${noun} from ${least} to ${most}`,
  );

/** One item, or a list of them. */
export const list = <Item>(item: Schema<Item>): Schema<Item[]> =>
  v.pipe(
    v.unknown(),
    v.transform((value): unknown[] => (Array.isArray(value) ? value : [value])),
    v.array(item),
  );

/** Text, which may be given in parts. */
export const joinedBy = (separator: string): Schema<string> => parsed(list(text), (parts) => parts.join(separator));

/** Names in a list, or separated by commas. */
export const names: Schema<string[]> = parsed(joinedBy(','), (all) => all.split(/[\s,]+/).filter(Boolean));

/** An object with any keys. Valibot's own `record` drops one such as `constructor`, which a symbol may be called. */
export const byName = <Value>(value: Schema<Value>): Schema<Record<string, Value>> =>
  v.pipe(
    data,
    v.transform((given) => new Map(Object.entries(given))),
    v.map(v.string(), value),
    v.transform((entries) => Object.fromEntries(entries)),
  );

/** An object with some of these keys, and no other. `noun` is what the message calls a key. */
export function someOf<Entries extends v.ObjectEntries>(entries: Entries, noun: string): Schema<Some<Entries>> {
  const known = Object.keys(entries);
  const unknownIn = (given: Data) => Object.keys(given).find((key) => !known.includes(key) && given[key] !== undefined);
  return v.pipe(
    data,
    v.check(
      (given) => unknownIn(given) === undefined,
      ({ input }) => {
        const key = `${unknownIn(input)}`;
        return `there is no ${noun} "${key}"${didYouMean(key, known) || `; choose from ${known.join(', ')}`}`;
      },
    ),
    v.partial(v.object<v.ObjectEntries>(entries)),
  ) as Schema<Some<Entries>>;
}

/** Gives what the schema makes of the input, or throws its first complaint, after the keys that lead to it. */
export function read<Output>(schema: Schema<Output>, input: unknown, place?: Place): Output {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [{ path = [], message }] = result.issues;
  const keys = path.flatMap(({ key }) => (typeof key === 'string' ? key : []));
  throw new InputError([...keys, message].join(': '), place);
}
