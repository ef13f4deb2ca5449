/** The options that decide how a source is built. Free of Node's modules. */
import type { Syntax } from '../../assembler/assemble.ts';
import type { AbiName } from '../../x86/conventions.ts';
import type { Defines } from './defines.ts';

/** `keystone` is the built-in one and `system` the installed tools. `auto` tries them in that order. */
export const ASSEMBLERS = ['auto', 'keystone', 'system'] as const;

/** The bounds of one submission, as real paths. */
export interface Confinement {
  /** The files and folders that its build may read. */
  readable: string[];
  /** Kept from it even where they lie among a tool's own files. */
  hidden: string[];
  /** Whether the installed tools are held to that too, and not only the built-in assembler. */
  hasSandbox: boolean;
}

export interface BuildOptions {
  abi?: AbiName;
  syntax?: Syntax;
  defines?: Defines;
  /** Default `auto`. */
  assembler?: (typeof ASSEMBLERS)[number];
  /** The folders to look in for included files, in order. */
  includes?: string[];
  /** Flags for the installed C compiler, as a shell would take them. */
  cflags?: string;
  /** A compile_commands.json, which gives each file its `buildFlags`. */
  compileCommands?: string;
  /** The flags that the project's own build gives the compiler for this file. */
  buildFlags?: string[];
  confinement?: Confinement;
}

export const isForWindows = (abi: AbiName | undefined): boolean => abi === 'win64' || abi === 'stdcall';

export interface OpenOptions extends BuildOptions {
  /** Told of every file of the user's that is read, includes too. */
  onRead?: (file: string) => void;
}

export { C_FILE } from '../../assembler/foreign.ts';
export const HEADER_FILE = /\.(h|hh|hpp|hxx)$/;

/** A path that no program takes for an option or a response file. */
export const safePath = (path: string): string => (/^[-@]/.test(path) ? `./${path}` : path);

/** The options as command-line arguments, except for `abi`. */
export function buildArguments({
  defines = {},
  syntax,
  assembler,
  includes = [],
  cflags,
  compileCommands,
}: BuildOptions): string[] {
  return [
    ...Object.entries(defines).flatMap(([name, value]) => ['--define', `${name}=${value}`]),
    ...(syntax ? ['--syntax', syntax] : []),
    ...(assembler === 'system' ? ['--assembler', assembler] : []),
    ...includes.flatMap((folder) => ['-I', safePath(folder)]),
    ...(cflags ? ['--cflags', cflags] : []),
    ...(compileCommands ? ['--compile-commands', safePath(compileCommands)] : []),
  ];
}
