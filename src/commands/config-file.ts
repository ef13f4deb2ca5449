/** Reads fencepost.json. Its keys are the library's settings, and `symbols`. */
import { dirname, isAbsolute, join } from 'node:path';
import * as v from 'valibot';
import { textOf } from '../assembler/text.ts';
import { InputError } from '../errors.ts';
import { byName, isData, list, parsed, read, someOf, text } from '../library/schema.ts';
import { settingsWith } from '../library/settings.ts';
import { type Defines, parseDefine } from '../load/build/defines.ts';
import { isHarmless } from '../load/build/flags.ts';
import { readUserFile } from '../load/read-file.ts';
import type { Rule } from '../load/select/rules.ts';

const LARGEST_FILE = 1 << 20;

function jsonIn(file: string): unknown {
  const bytes = readUserFile(file);
  if (bytes.length > LARGEST_FILE)
    throw new InputError(`this file is over the limit of ${LARGEST_FILE >> 20} MiB`, { file });
  const source = textOf(bytes);
  try {
    return JSON.parse(source);
  } catch (error) {
    const [reason, position] = (error as Error).message.split(/ in JSON at position (\d+)/);
    const line = position === undefined ? undefined : source.slice(0, Number(position)).split('\n').length;
    throw new InputError(
      `this is not JSON, which allows no comment and no comma at the end of a list: ${reason.replace(/\s+/g, ' ')}`,
      { file, line },
    );
  }
}

const definitions = parsed(byName(text), (values) => Object.entries(values).map((entry) => entry.join('=')));

const defines = parsed(
  v.lazy((given) => (isData(given) ? definitions : list(text))),
  (all): Defines => Object.assign({}, ...all.map(parseDefine)),
);

function schemaOf(file: string, isTrusted: boolean) {
  const locate = (path: string): string => (isAbsolute(path) ? path : join(dirname(file), path));
  const { routine, building, judging, project, sweep } = settingsWith(locate);
  const trusted = `this could run code; if you trust the file, give --config ${file}`;
  const areHarmless = (flags: string): boolean => flags.split(/\s+/).every((flag) => !flag || isHarmless(flag));
  const advice = 'give a reason, true or false';
  const reason = parsed(v.union([v.boolean(), v.pipe(v.string(), v.nonEmpty(advice))], advice), (given) =>
    given === true ? `${file} says so` : given || undefined,
  );
  const rule = { ...routine, exclude: parsed(reason, (why) => why && `excluded: ${why}`), expectedFailure: reason };
  return someOf(
    {
      ...routine,
      ...building,
      ...judging,
      ...project,
      ...sweep,
      define: defines,
      cflags: v.pipe(
        building.cflags,
        v.check((flags) => isTrusted || areHarmless(flags), trusted),
      ),
      contract: v.pipe(
        list(parsed(text, locate)),
        v.check(() => isTrusted, trusted),
      ),
      symbols: byName(someOf(rule, 'setting')),
    },
    'setting',
  );
}

const camelCase = (key: string): string => key.replace(/(?<=[a-z])-([a-z])/g, (_, letter) => letter.toUpperCase());

/** A file that merely lies in the current folder may be a stranger's, so only a trusted one can run code. */
export function readConfig(file: string, isTrusted: boolean): { values: Record<string, unknown>; rules: Rule[] } {
  const json = jsonIn(file);
  if (!isData(json)) throw new InputError('the file must be an object, in { }', { file });
  const { $schema: _, ...given } = json;
  // A key may be spelt as the command line's option, or as the library's.
  const renamed = Object.fromEntries(Object.entries(given).map(([key, value]) => [camelCase(key), value]));
  const { symbols = {}, ...values } = read(schemaOf(file, isTrusted), renamed, { file });
  return { values, rules: Object.entries(symbols).map(([pattern, rule]) => ({ pattern, ...rule })) };
}
