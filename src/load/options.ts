import { type Contracts, OTHER_NAMES } from '../contracts/known.ts';
import { InputError } from '../errors.ts';
import { didYouMean } from '../suggest.ts';
import { ABIS, type AbiName, type PrivateConvention } from '../x86/conventions.ts';
import type { Bits } from '../x86/registers.ts';
import { type BuildOptions, buildArguments, type OpenOptions, safePath } from './build/options.ts';
import type { Assignment, AssignmentOptions } from './marking/assignment.ts';
import type { Rule } from './select/rules.ts';
import type { TwinOptions } from './twins/options.ts';

export type ConventionOptions = Pick<BuildOptions, 'abi'> & PrivateConvention;

/** The command line's options that decide which routines are loaded, and how. */
export interface RoutineOptions extends BuildOptions, TwinOptions, PrivateConvention {
  /** The names of the known contracts. */
  functions: readonly string[];
  /** The contracts themselves, where they are not just the standard ones. */
  known?: Contracts;
  as?: string;
  symbols?: string[];
  with?: string[];
  rules?: readonly Rule[];
}

export interface LoadOptions extends RoutineOptions, OpenOptions, AssignmentOptions {
  /** The user's one contract. It stands for `as` unless a routine is named after it. */
  ownFunction?: string;
  /** What the options of an assignment come to, once the targets are known. */
  assignment?: Assignment;
  /** The defines that may go unused, since they are the whole project's. */
  optionalDefines?: string[];
}

export const bitsOf = (abi: AbiName): Bits => ABIS[abi].bits;

/** The name of the contract that `--as` means, which may be given by another name of its function. */
export function functionNamed(
  as: string | undefined,
  functions: readonly string[],
  option = '--as',
): string | undefined {
  if (as === undefined || functions.includes(as)) return as;
  if (OTHER_NAMES.has(as)) return OTHER_NAMES.get(as);
  const advice = didYouMean(as, functions) || `; choose from ${functions.join(', ')}`;
  throw new InputError(`${option} ${as}: no contract has that name${advice}`);
}

/** The options that shape the program, as arguments. */
export function replayOptions(options: BuildOptions & Pick<RoutineOptions, 'with'>): string[] {
  return [...(options.with ?? []).flatMap((file) => ['--with', safePath(file)]), ...buildArguments(options)];
}
