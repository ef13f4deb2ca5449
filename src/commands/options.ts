/** The options that several commands share. */

import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { integerOf } from '../arguments/numbers.ts';
import type { Setup } from '../arguments/placement.ts';
import { ENGINE_NAMES } from '../engines/machine.ts';
import { READ_POLICIES } from '../harness/subject.ts';
import { type Defines, parseDefine } from '../load/build/defines.ts';
import { ASSEMBLERS } from '../load/build/options.ts';
import type { AssignmentOptions } from '../load/marking/assignment.ts';
import { exclusions, type Rule } from '../load/select/rules.ts';
import type { SubjectOptions } from '../load/subjects.ts';
import type { TwinOptions } from '../load/twins/options.ts';
import { didYouMean } from '../suggest.ts';
import type { Share } from '../sweep/running/runner.ts';
import { ABI_NAMES, type PrivateConvention } from '../x86/conventions.ts';
import { CPU_NAMES } from '../x86/levels.ts';
import { conventionOptions } from './convention-options.ts';

/** As Commander gives them. */
export interface LoadFlags
  extends Pick<
      SubjectOptions,
      | 'as'
      | 'abi'
      | 'syntax'
      | 'with'
      | 'assembler'
      | 'cflags'
      | 'compileCommands'
      | 'engine'
      | 'reads'
      | 'budget'
      | 'cpu'
    >,
    TwinOptions,
    PrivateConvention {
  symbol?: string[];
  define?: Defines;
  include?: string[];
  contract?: string[];
  json?: boolean;
  /** What a configuration file gave, besides values for the other options. */
  configured?: { file: string; rules: Rule[]; defines: string[] };
}

export type CallFlags = LoadFlags & Setup;

export interface ProjectFlags extends LoadFlags, AssignmentOptions {
  strict?: boolean;
  exclude?: string[];
}

export function subjectOptions(flags: ProjectFlags): SubjectOptions {
  const { symbol, define, include, contract, exclude = [], configured, ...rest } = flags;
  return {
    ...rest,
    symbols: symbol,
    defines: define,
    includes: include,
    contractFiles: contract,
    rules: [...(configured?.rules ?? []), ...exclusions(exclude)],
    optionalDefines: configured?.defines,
    replaysWithoutConfig: configured !== undefined || existsSync(CONFIG_FILE),
  };
}

const CONFIG_FILE = 'fencepost.json';
const MOST_JOBS = 256;

const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const nameList = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(/[\s,]+/).filter(Boolean),
];

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    const value = integerOf(text);
    if (value === undefined || value < least || value > most)
      throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
    return Number(value);
  };

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).argParser((value) => {
    if (choices.includes(value)) return value;
    throw new InvalidArgumentError(`Choose from ${choices.join(', ')}${didYouMean(value, choices) || '.'}`);
  });
}

const define = (text: string, earlier: Defines = {}): Defines => ({ ...earlier, ...parseDefine(text) });

function shard(text: string): Share {
  const [, index, count] = (/^(\d{1,6})\/(\d{1,6})$/.exec(text) ?? []).map(Number);
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError('Give I/N, with I from 1 to N.');
  return { index: index - 1, count };
}

async function configure(command: Command): Promise<void> {
  const given: string | false | undefined = command.getOptionValue('config');
  const file = given ?? (existsSync(CONFIG_FILE) && CONFIG_FILE);
  if (file !== false) (await import('./config.ts')).applyConfig(command, file, given !== undefined);
}

export function withLoadOptions(command: Command): Command {
  command
    .hook('preAction', configure)
    .optionsGroup('Choosing the routine:')
    .option('--as <function>', 'the contract (default: from the symbol or file name)')
    .option('--symbol <name>', 'the entry point; repeatable; * is a wildcard', repeatable)
    .addOption(choice('--abi <abi>', 'the calling convention (default: inferred)', ABI_NAMES))
    .addOption(choice('--syntax <syntax>', 'the dialect (default: inferred)', ['intel', 'att', 'nasm']))
    .option('--define <name=value>', "a constant, a macro or a variable's value; repeatable", define)
    .option('-I, --include <dir>', 'a folder of included files; repeatable', repeatable)
    .option('--cflags <flags>', 'flags for the installed C compiler', (flags, earlier?: string) =>
      earlier ? `${earlier} ${flags}` : flags,
    )
    .option('--compile-commands <file>', "take each source's flags from this compile_commands.json")
    .option('--with <file>', 'another source or object to link; repeatable', repeatable)
    .addOption(choice('--assembler <name>', 'built in, installed, or either', ASSEMBLERS).default('auto'))
    .option('--contract <file>', 'a JavaScript module that exports contracts', repeatable)
    .option('--config <file>', `options in JSON (default: ./${CONFIG_FILE})`)
    .option('--no-config', 'read no such file')
    .optionsGroup('A plain twin:')
    .option('--against <name>', 'the plain version: a symbol, or a file with one routine')
    .option('--signature <text>', "a C prototype with bounds (default: the twin's own)")
    .option('--assume <expr>', 'what callers guarantee, in C; repeatable', repeatable)
    .option('--scratch <name>', 'an output whose unwritten bytes are free; repeatable', repeatable)
    .optionsGroup('A private convention:');
  for (const each of conventionOptions()) command.addOption(each);
  return command
    .optionsGroup('Judging it:')
    .addOption(choice('--engine <name>', 'the emulated CPU', ENGINE_NAMES).default('builtin'))
    .addOption(choice('--cpu <name>', 'what cpuid says, and which instructions exist', CPU_NAMES))
    .addOption(choice('--reads <policy>', 'which reads outside a buffer pass', READ_POLICIES).default('page'))
    .option('--budget <factor>', 'multiply the instruction budget', wholeNumber(1, 10_000));
}

export const withProjectOptions = (command: Command): Command =>
  command
    .optionsGroup('The project:')
    .option('--exclude <name>', 'a symbol or path to leave out; repeatable; * is a wildcard', repeatable)
    .option('--require <list>', 'symbols that each project must export', nameList)
    .option('--may-call <list>', 'all that a routine may call outside its project', nameList)
    .option('--assembly-only', 'leave out C and built code')
    .option('--no-sandbox', 'let the installed tools read any file for a submission')
    .option('--strict', 'also fail for a warning, unreached code or a skipped routine');

export const withPlacementOptions = (command: Command): Command =>
  command
    .optionsGroup('Placing the buffers (NAME= picks one; without it, all):')
    .option('--align <[name=]n>', 'start n bytes past a multiple of 64', repeatable)
    .option('--guard <[name=]side>', 'lie against a guard page: end, start, end-N, start+N', repeatable)
    .option('--at <[name=]address>', 'start at this address', repeatable)
    .option('--before <[name=]bytes>', 'the bytes before it; the first repeats', repeatable)
    .option('--after <[name=]bytes>', 'the bytes after it; the last repeats', repeatable)
    .option('--set <name=value>', 'a register, flag or stack word: r8=1, cf=0, rsp-8=0', repeatable)
    .option('--junk <n>', 'the junk in registers and stack, 0 to 31; 1 is zeros', wholeNumber(0, 31));

const jobsOption = (): Option =>
  new Option('--jobs <n>', 'threads to use')
    .argParser(wholeNumber(1, MOST_JOBS))
    .default(Math.min(availableParallelism(), 16), 'one a core');

export const withSweepOptions = (command: Command): Command =>
  command
    .optionsGroup('The sweep:')
    .addOption(choice('--depth <depth>', 'how many cases to try', ['quick', 'normal', 'deep']).default('normal'))
    .option('--seed <n>', 'try other random cases', wholeNumber(0, 2 ** 32 - 1), 1)
    .addOption(jobsOption())
    .option('--samples <path>', 'a file or folder of real inputs, to cut and vary; repeatable', repeatable)
    .option('--shard <i/n>', 'run only the i-th of n parts of each sweep', shard);

export const examples = (...lines: string[]): string =>
  ['', 'Examples:', ...lines.map((line) => `  fencepost ${line}`)].join('\n');
