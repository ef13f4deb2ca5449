import { InputError } from '../errors.ts';
import { didYouMean } from '../suggest.ts';
import type { AbiName } from '../x86/conventions.ts';
import type { Bits } from '../x86/registers.ts';
import { type BuildOptions, buildArguments, type OpenOptions, safePath } from './open-options.ts';

export { DefineUse } from './open-defines.ts';

/** The command line's options that decide which routines are loaded, and how. */
export interface RoutineOptions extends BuildOptions {
  /** The names of the known contracts. */
  functions: readonly string[];
  as?: string;
  symbols?: string[];
  with?: string[];
}

export type LoadOptions = RoutineOptions & OpenOptions;

export const bitsOf = (abi: AbiName): Bits => (abi === 'cdecl' ? 32 : 64);

export function checkFunctionName({ as, functions }: RoutineOptions): void {
  if (as === undefined || functions.includes(as)) return;
  const advice = didYouMean(as, functions) || `; choose from ${functions.join(', ')}`;
  throw new InputError(`--as ${as}: no contract has that name${advice}`);
}

/** The options that shape the program, as arguments. */
export function replayOptions(options: BuildOptions & Pick<RoutineOptions, 'with'>): string[] {
  return [...(options.with ?? []).flatMap((file) => ['--with', safePath(file)]), ...buildArguments(options)];
}
