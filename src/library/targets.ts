/** The library's targets and options, in the terms that the loader uses. */
import type { Contract } from '../contracts/contract.ts';
import { defineContract } from '../contracts/define.ts';
import { withStandardContracts } from '../contracts/known.ts';
import { InputError } from '../errors.ts';
import { subjectOf } from '../harness/start-up.ts';
import type { Subject } from '../harness/subject.ts';
import { defineValue } from '../load/build/defines.ts';
import { catalogueSupplier } from '../load/catalogue/routines.ts';
import { routinesFromSource } from '../load/from-source.ts';
import { functionNamed, type RoutineOptions } from '../load/options.ts';
import { conditionsOf, type JudgingOptions, loadSubjects, samplerOf } from '../load/subjects.ts';
import { atLevel, type Routine } from '../objects/routine.ts';
import type { AbiName, PrivateConvention } from '../x86/conventions.ts';
import type { Bits } from '../x86/registers.ts';

/** As the command line's options of the same names. */
export interface Options
  extends JudgingOptions,
    PrivateConvention,
    Pick<RoutineOptions, 'as' | 'abi' | 'syntax' | 'with' | 'assembler' | 'cflags' | 'compileCommands'> {
  symbol?: string | string[];
  define?: Record<string, number | bigint | string>;
  include?: string | string[];
  contract?: Contract;
  against?: string;
  signature?: string;
  assume?: string | string[];
  scratch?: string | string[];
  samples?: string | string[];
  /** The name that messages give source text. */
  file?: string;
}

/** A routine that is ready to run and check. */
export interface Assembled {
  readonly name: string;
  readonly symbol: string;
  readonly function: string;
  readonly abi: AbiName;
  /** The user's own contract, if it was assembled with one. */
  readonly contract?: Contract;
}

/** A function, a catalogue routine or a file; source text, which has a line break; or the result of `assemble`. */
export type Target = string | Assembled;

/** A function, a catalogue routine, a file or a folder, as opposed to source text. */
export const isName = (target: Target): boolean => typeof target === 'string' && !target.includes('\n');

export function loadOptions({
  symbol = [],
  define = {},
  include = [],
  contract,
  assume = [],
  scratch = [],
  samples = [],
  ...rest
}: Options) {
  const contracts = contract ? [defineContract(contract)] : [];
  const defines = Object.fromEntries(Object.entries(define).map(([name, value]) => [name, defineValue(name, value)]));
  return {
    ...rest,
    symbols: [symbol].flat(),
    includes: [include].flat(),
    assume: [assume].flat(),
    scratch: [scratch].flat(),
    samples: [samples].flat(),
    defines,
    contracts,
  };
}

function routinesIn(source: string | Uint8Array, options: Options): Promise<Routine[]> {
  if (options.with?.length) throw new InputError('with needs a file as the target, not source text');
  const loading = loadOptions(options);
  const buildWithTools = async (file: string, bits: Bits | undefined) => {
    const { buildSource } = await import('../load/open/source.ts');
    return buildSource({ file, content: source }, { ...loading, bits });
  };
  const supply = catalogueSupplier({});
  return routinesFromSource(source, {
    ...loading,
    as: options.as ?? options.contract?.name,
    functions: [...withStandardContracts(loading.contracts).keys()],
    build: options.assembler === 'auto' || options.assembler === 'system' ? buildWithTools : undefined,
    openTwin: async (file, bits, defineUse) =>
      (await import('../load/open/input.ts')).openInput(file, loading, bits, defineUse),
    library: async (symbol, bits) => (await supply(symbol, bits))?.object,
  });
}

export async function assembleRoutine(source: string | Uint8Array, options: Options): Promise<Assembled> {
  const routines = await routinesIn(source, options);
  if (routines.length === 1) return { ...routines[0], contract: options.contract };
  throw new InputError(
    `the source has several routines; choose one with the symbol option: ${routines.map((each) => each.symbol).join(', ')}`,
  );
}

export async function subjectsFor(target: Target, options: Options): Promise<Subject[]> {
  if (isName(target)) return loadSubjects([target as string], loadOptions(options));
  if (typeof target !== 'string' && !(target as Partial<Routine>)?.program)
    throw new InputError('a target is a name, a file, source text, or the result of assemble');
  const routines = typeof target === 'string' ? await routinesIn(target, options) : [target as Routine];
  const { contracts: own } = loadOptions({ contract: (target as Assembled).contract, ...options });
  const contracts = withStandardContracts(own);
  const as = functionNamed(options.as ?? own[0]?.name, [...contracts.keys()]);
  const conditions = await conditionsOf(options);
  if (options.against !== undefined && routines.some(({ twin }) => !twin))
    throw new InputError('this routine was assembled with no twin; give against to assemble');
  const withSamples = await samplerOf(loadOptions(options));
  return routines.map((routine) => {
    const name = as ?? routine.function;
    const replay = routine.replay.map((word, index, words) => (words[index - 1] === '--as' ? name : word));
    return subjectOf(
      atLevel({ ...withSamples(routine), function: name, replay }, options.cpu),
      contracts.get(name) as Contract,
      conditions,
    );
  });
}
