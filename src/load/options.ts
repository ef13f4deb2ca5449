import type { Syntax } from '../assembler/assemble.ts';
import { InputError } from '../errors.ts';
import { didYouMean } from '../suggest.ts';
import type { AbiName } from '../x86/conventions.ts';
import type { Bits } from '../x86/registers.ts';

export type Defines = Record<string, bigint>;

/** The command line's options that decide which routines are loaded, and how. */
export interface RoutineOptions {
  /** The names of the known contracts. */
  functions: readonly string[];
  as?: string;
  symbols?: string[];
  abi?: AbiName;
  syntax?: Syntax;
  defines?: Defines;
  with?: string[];
  assembler?: 'keystone' | 'system';
}

export interface LoadOptions extends RoutineOptions {
  /** Told of every file of the user's that is read, includes too. */
  onRead?: (file: string) => void;
}

export const C_FILE = /\.(c|cc|cpp|cxx)$/;

export const bitsOf = (abi: AbiName): Bits => (abi === 'cdecl' ? 32 : 64);

/** A path that no program takes for an option or a response file. */
export const safePath = (path: string): string => (/^[-@]/.test(path) ? `./${path}` : path);

export const textOf = (source: string | Uint8Array): string =>
  typeof source === 'string' ? source : new TextDecoder().decode(source);

export const identifiersIn = (source: string | Uint8Array): string[] => textOf(source).match(/[A-Za-z_]\w*/g) ?? [];

export function checkFunctionName({ as, functions }: RoutineOptions): void {
  if (as === undefined || functions.includes(as)) return;
  const advice = didYouMean(as, functions) || `; choose from ${functions.join(', ')}`;
  throw new InputError(`--as ${as}: no contract has that name${advice}`);
}

/** The options that shape the program, as arguments. */
export function replayOptions(options: Pick<RoutineOptions, 'with' | 'defines' | 'syntax' | 'assembler'>): string[] {
  return [
    ...(options.with ?? []).flatMap((file) => ['--with', safePath(file)]),
    ...Object.entries(options.defines ?? {}).flatMap(([name, value]) => ['--define', `${name}=${value}`]),
    ...(options.syntax ? ['--syntax', options.syntax] : []),
    ...(options.assembler === 'system' ? ['--assembler', 'system'] : []),
  ];
}

/** Keeps track of which `--define`s had an effect, since one that had none is probably misspelt. */
export class DefineUse {
  private readonly defines: Defines;
  private readonly used = new Set<string>();
  private readonly candidates = new Set<string>();

  constructor(defines: Defines = {}) {
    this.defines = defines;
  }

  /** Takes the names that one routine could have set, and returns the defines that did set one. */
  record(names: readonly string[]): Defines {
    const used = Object.entries(this.defines).filter(([name]) => names.includes(name));
    for (const [name] of used) this.used.add(name);
    this.offer(names);
    return Object.fromEntries(used);
  }

  /** Any word in a source may be the constant that was meant. */
  offerWordsOf(source: string | Uint8Array): void {
    if (this.firstUnused() !== undefined) this.offer(identifiersIn(source));
  }

  check(): void {
    const name = this.firstUnused();
    if (name === undefined) return;
    this.candidates.delete(name);
    const reason = 'no constant or data symbol in the selected routines has that name';
    throw new InputError(`--define ${name}: ${reason}${didYouMean(name, this.candidates)}`);
  }

  private offer(names: Iterable<string>): void {
    if (this.firstUnused() !== undefined) for (const name of names) this.candidates.add(name);
  }

  private firstUnused(): string | undefined {
    return Object.keys(this.defines).find((name) => !this.used.has(name));
  }
}
