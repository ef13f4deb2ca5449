/** Another way to build a project's file that did not build, where its build system would have made the difference. */
import { basename, dirname, relative } from 'node:path';
import { quote } from 'shlex';
import { InputError } from '../../errors.ts';
import type { FoundOptions } from '../inputs.ts';
import { identifiersIn, parseDefine } from '../open/defines.ts';
import { C_FILE, safePath } from '../open/options.ts';
import { sourceText } from './includes.ts';

export interface Retry {
  found: FoundOptions;
  /** Flags that change no code, and can only make the build fail. */
  guard?: string;
  note: string;
}

/** A function that only the project's headers declare would be taken to return an int, which cuts a pointer. */
const NO_GUESSED_TYPES = '-Werror=implicit-function-declaration';

const MAKEFILE = /^(GNUm|[Mm])akefile$/;
/** `-DNAME` or `-DNAME=TEXT`, outside a comment. */
const DEFINE = /(?<=^[^#\n]*[\s=])-D ?([A-Za-z_]\w*)(=\S*)?/gm;
const SMALL_NUMBER = /^=\d{1,9}$/;
const LONGEST_LINE = 2000;

/** A C library's own headers often need its build system, and the system's declare the same functions. */
function withSystemHeaders(file: string, folders: string[]): Retry | undefined {
  if (!C_FILE.test(file) || folders.length === 0) return undefined;
  return {
    found: { cflags: folders.map((folder) => `-idirafter ${quote(safePath(folder))}`) },
    guard: NO_GUESSED_TYPES,
    note: "It does not build with the project's own headers, so the system's were used where it has them.",
  };
}

export class Retries {
  private readonly makefiles: string[];

  /** `files` are all those of the project. */
  constructor(files: readonly string[]) {
    this.makefiles = files.filter((file) => MAKEFILE.test(basename(file))).sort((a, b) => b.length - a.length);
  }

  /** `folders` are where the file's includes were found. */
  after(error: unknown, file: string, folders: string[]): Retry[] {
    if (!(error instanceof InputError)) return [];
    return [this.withDefine(error, file, folders), withSystemHeaders(file, folders)].flatMap((each) => each ?? []);
  }

  /** The error names a constant to which the nearest Makefile gives one number. The Makefile is read, and never run. */
  private withDefine({ reason }: InputError, file: string, includes: string[]): Retry | undefined {
    const makefile = this.makefiles.find((each) => !relative(dirname(each), file).startsWith('..'));
    if (!makefile) return undefined;
    const lines = sourceText(makefile).split('\n');
    const words = identifiersIn(reason);
    const given = lines
      .flatMap((line) => (line.length > LONGEST_LINE ? [] : [...line.matchAll(DEFINE)]))
      .filter(([, name]) => words.includes(name));
    const [only, ...others] = new Set(given.map(([, name, value = '=1']) => name + value));
    if (!only || others.length > 0 || !SMALL_NUMBER.test(only.slice(only.indexOf('=')))) return undefined;
    return { found: { includes, defines: parseDefine(only) }, note: `Built with ${only}, as in ${makefile}.` };
  }
}
