/** The options that several commands share. */
import { availableParallelism } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { integerOf } from '../arguments/numbers.ts';
import type { Placement } from '../arguments/placement.ts';
import { ENGINE_NAMES } from '../engines/machine.ts';
import { READ_POLICIES } from '../harness/subject.ts';
import { type Defines, parseDefine } from '../load/open-defines.ts';
import { ASSEMBLERS } from '../load/open-options.ts';
import type { SubjectOptions } from '../load/subjects.ts';
import { didYouMean } from '../suggest.ts';
import type { Share } from '../sweep/runner.ts';
import { ABI_NAMES } from '../x86/conventions.ts';

/** As Commander gives them. */
export interface LoadFlags
  extends Pick<
    SubjectOptions,
    'as' | 'abi' | 'syntax' | 'with' | 'assembler' | 'cflags' | 'engine' | 'reads' | 'budget'
  > {
  symbol?: string[];
  define?: Defines;
  include?: string[];
  contract?: string[];
  json?: boolean;
}

export type CallFlags = LoadFlags & Placement;

export const subjectOptions = ({ symbol, define, include, contract, ...rest }: LoadFlags): SubjectOptions => ({
  ...rest,
  symbols: symbol,
  defines: define,
  includes: include,
  contractFiles: contract,
});

const MOST_JOBS = 256;

const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];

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

export const withLoadOptions = (command: Command): Command =>
  command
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
    .option('--with <file>', 'another source or object to link; repeatable', repeatable)
    .addOption(choice('--assembler <name>', 'built in, installed, or either', ASSEMBLERS).default('auto'))
    .option('--contract <file>', 'a JavaScript module that exports contracts', repeatable)
    .optionsGroup('Judging it:')
    .addOption(choice('--engine <name>', 'the emulated CPU', ENGINE_NAMES).default('builtin'))
    .addOption(choice('--reads <policy>', 'which reads outside a buffer pass', READ_POLICIES).default('page'))
    .option('--budget <factor>', 'multiply the instruction budget', wholeNumber(1, 10_000));

export const withPlacementOptions = (command: Command): Command =>
  command
    .optionsGroup('Placing the buffers (NAME= picks one; without it, all):')
    .option('--align <[name=]n>', 'start n bytes past a multiple of 64', repeatable)
    .option('--guard <[name=]side>', 'lie against a guard page: end, start, end-N, start+N', repeatable)
    .option('--at <[name=]address>', 'start at this address', repeatable)
    .option('--before <[name=]bytes>', 'the bytes before it; the first repeats', repeatable)
    .option('--after <[name=]bytes>', 'the bytes after it; the last repeats', repeatable)
    .option('--junk <n>', 'the junk in registers and stack, 0 to 31; 1 is zeros', wholeNumber(0, 31));

export const withSweepOptions = (command: Command): Command =>
  command
    .optionsGroup('The sweep:')
    .addOption(choice('--depth <depth>', 'how many cases to try', ['quick', 'normal', 'deep']).default('normal'))
    .option('--seed <n>', 'try other random cases', wholeNumber(0, 2 ** 32 - 1), 1)
    .addOption(
      new Option('--jobs <n>', 'threads to use')
        .argParser(wholeNumber(1, MOST_JOBS))
        .default(Math.min(availableParallelism(), 16), 'one a core'),
    )
    .option('--shard <i/n>', 'run only the i-th of n parts of each sweep', shard);

export const examples = (...lines: string[]): string =>
  ['', 'Examples:', ...lines.map((line) => `  fencepost ${line}`)].join('\n');
