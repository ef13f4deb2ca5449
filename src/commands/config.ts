/** fencepost.json. Its keys are the long options, whose own parsers check the values, and `symbols`. */
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import { Command, type Option } from 'commander';
import { textOf } from '../assembler/text.ts';
import { InputError } from '../errors.ts';
import { readUserFile } from '../load/read-file.ts';
import type { Rule } from '../load/select/rules.ts';
import { didYouMean } from '../suggest.ts';
import { withLoadOptions, withProjectOptions, withSweepOptions } from './options.ts';

type Data = Record<string, unknown>;

const PATHS = ['with', 'include', 'contract'];
const REPEATABLE = [...PATHS, 'exclude', 'require', 'define'];
const ONE_RUN_ONLY = ['config', 'symbol', 'shard'];
/** The other options describe the project's own files, and would spoil a call of a catalogue routine. */
const FOR_ANY_TARGET = ['engine', 'reads', 'budget', 'cpu', 'depth', 'seed', 'jobs', 'strict'];
const CONVENTION = ['abi', 'arguments', 'result', 'clobbers'];
const SYMBOL_KEYS = ['as', ...CONVENTION, 'exclude', 'expectedFailure'];

/** Other compiler flags can load a plug-in or start a program. */
const HARMLESS_FLAG =
  /^-([DUI][^\s'"\\]+|O\w*|std=[\w+]+|m(arch|tune)=[\w-]+|m(?!llvm)[\w.-]+|f(?!plugin)[\w-]+|W[\w=-]*|w|nostdinc)$/;

const LARGEST_FILE = 1 << 20;

const isData = (value: unknown): value is Data => typeof value === 'object' && value !== null && !Array.isArray(value);

class ConfigFile {
  private readonly file: string;
  /** The user named it. One that merely lies in the current folder may be a stranger's, so it can run no code. */
  private readonly isTrusted: boolean;
  private readonly options: Map<string, Option>;

  constructor(file: string, isTrusted: boolean) {
    this.file = file;
    this.isTrusted = isTrusted;
    const { options } = withProjectOptions(withSweepOptions(withLoadOptions(new Command())));
    this.options = new Map(
      options.flatMap((option) => (ONE_RUN_ONLY.includes(option.name()) ? [] : [[option.name(), option]])),
    );
  }

  read(): { values: Data; rules: Rule[] } {
    const { $schema: _, symbols = {}, ...given } = this.object(this.parse(), 'the file');
    this.checkKeys(given, [...this.options.keys(), 'symbols'], '');
    return {
      values: Object.fromEntries(Object.entries(given).map(([key, value]) => [key, this.valueOf(key, value)])),
      rules: Object.entries(this.object(symbols, 'symbols')).map(([pattern, rule]) => this.ruleOf(pattern, rule)),
    };
  }

  private refuse(reason: string, line?: number): never {
    throw new InputError(reason, { file: this.file, line });
  }

  private parse(): unknown {
    const bytes = readUserFile(this.file);
    if (bytes.length > LARGEST_FILE) this.refuse(`this file is over the limit of ${LARGEST_FILE >> 20} MiB`);
    const text = textOf(bytes);
    try {
      return JSON.parse(text);
    } catch (error) {
      const [reason, position] = (error as Error).message.split(/ in JSON at position (\d+)/);
      const line = position === undefined ? undefined : text.slice(0, Number(position)).split('\n').length;
      this.refuse(
        `this is not JSON, which allows no comment and no comma at the end of a list: ${reason.replace(/\s+/g, ' ')}`,
        line,
      );
    }
  }

  private object(value: unknown, what: string): Data {
    return isData(value) ? value : this.refuse(`${what} must be an object, in { }`);
  }

  private checkKeys(data: Data, known: string[], where: string): void {
    const key = Object.keys(data).find((each) => !known.includes(each));
    if (key !== undefined)
      this.refuse(
        `${where}there is no setting "${key}"${didYouMean(key, known) || `; choose from ${known.join(', ')}`}`,
      );
  }

  /** The values that the command line would give the option. */
  private wordsOf(key: string, value: unknown, where: string): string[] {
    const word = (each: unknown): string =>
      typeof each === 'string' || Number.isSafeInteger(each)
        ? `${each}`
        : this.refuse(`${where}: give text, or a whole number below 2^53`);
    if (key === 'define' && isData(value)) return Object.entries(value).map(([name, each]) => `${name}=${word(each)}`);
    if (!Array.isArray(value)) return [word(value)];
    if (REPEATABLE.includes(key)) return value.map(word);
    if (['arguments', 'clobbers', 'cflags'].includes(key)) return [value.map(word).join(key === 'cflags' ? ' ' : ',')];
    this.refuse(`${where}: give one value, not a list`);
  }

  private valueOf(key: string, value: unknown, where = key): unknown {
    const option = this.options.get(key) as Option;
    if (option.isBoolean()) return typeof value === 'boolean' ? value : this.refuse(`${where}: give true or false`);
    const words = this.wordsOf(key, value, where);
    const runsCode =
      key === 'contract' ||
      (key === 'cflags' && !words[0].split(/\s+/).every((flag) => !flag || HARMLESS_FLAG.test(flag)));
    if (runsCode && !this.isTrusted)
      this.refuse(`${where}: this could run code; if you trust the file, give --config ${this.file}`);
    try {
      return words
        .map((word) => (PATHS.includes(key) && !isAbsolute(word) ? join(dirname(this.file), word) : word))
        .reduce<unknown>((earlier, word) => option.parseArg?.(word, earlier) ?? word, undefined);
    } catch (error) {
      this.refuse(`${where}: ${(error as Error).message}`);
    }
  }

  private ruleOf(pattern: string, value: unknown): Rule {
    const where = `symbols: ${pattern}`;
    const data = this.object(value, where);
    this.checkKeys(data, SYMBOL_KEYS, `${where}: `);
    const entryOf = (key: string, each: unknown): [string, unknown] => {
      if (key !== 'exclude' && key !== 'expectedFailure') return [key, this.valueOf(key, each, `${where}: ${key}`)];
      if (typeof each !== 'boolean' && (typeof each !== 'string' || each === ''))
        this.refuse(`${where}: ${key}: give a reason, true or false`);
      const reason = each === true ? `${this.file} says so` : each || undefined;
      return [key, key === 'exclude' && reason ? `excluded: ${reason}` : reason];
    };
    return { pattern, ...Object.fromEntries(Object.entries(data).map(([key, each]) => entryOf(key, each))) };
  }
}

/** With several folders, the current one may be a submission, whose file must not judge the class. */
function isSubmission(operands: readonly string[]): boolean {
  const folders = operands.filter((each) => existsSync(`${each}/.`));
  return folders.length > 1 && folders.some((folder) => !relative(folder, '.').startsWith('..'));
}

/** Fills in a command's options from the file. Lists are added to; otherwise the command line wins. */
export function applyConfig(command: Command, file: string, isNamed: boolean): void {
  if (!isNamed && isSubmission(command.args)) return;
  const { values, rules } = new ConfigFile(file, isNamed).read();
  const isTyped = (key: string): boolean => command.getOptionValueSource(key) === 'cli';
  const hasOwnFiles = command.args.some((each) => existsSync(each));
  const typedDefines = command.getOptionValue('define') ?? {};
  for (const [key, value] of Object.entries(values)) {
    if (!hasOwnFiles && !FOR_ANY_TARGET.includes(key)) continue;
    const typed = command.getOptionValue(key);
    if (!isTyped(key)) command.setOptionValueWithSource(key, value ?? typed, 'config');
    else if (Array.isArray(value)) command.setOptionValue(key, [...typed, ...value]);
    else if (isData(value)) command.setOptionValue(key, { ...value, ...typed });
  }
  const untyped = (rule: Rule) =>
    Object.fromEntries(Object.entries(rule).filter(([key]) => !(CONVENTION.includes(key) && isTyped(key))));
  command.setOptionValue('configured', {
    file,
    rules: hasOwnFiles ? rules.map(untyped) : [],
    defines: Object.keys(values.define ?? {}).filter((name) => !(name in typedDefines)),
  });
}
