/** What to change after a build has failed, where the project's build system would have made the difference. */
import { dirname, relative } from 'node:path';
import { quote } from 'shlex';
import { textOf } from '../../assembler/text.ts';
import { identifiersIn, parseDefine } from '../build/defines.ts';
import { HEADER_FILE, isForWindows, type OpenOptions, safePath } from '../build/options.ts';
import type { FoundOptions } from '../inputs.ts';
import { readUserFile, statOf } from '../read-file.ts';
import { isC, type SourceKind } from '../tools/describe.ts';

/** One way to build a source. */
export interface Attempt {
  /** None for the built-in assembler. */
  kind?: SourceKind;
  /** What a replay must be told. */
  found: FoundOptions;
  /** Flags for the compiler that a replay would come to by itself. */
  flags: string[];
  /** Those of the project's flags that the installed compiler does not know. */
  unknownFlags: string[];
  notes: string[];
}

/** What is known of the folder that a source was found in. */
export interface Surroundings {
  /** The folders in which its includes lie. */
  includes?: string[];
  makefiles?: readonly string[];
}

export interface Failure extends Surroundings {
  file: string;
  options: OpenOptions;
  attempt: Attempt;
  /** The error, or else the warnings. */
  reason: string;
}

type Remedy = (failure: Failure) => Attempt | undefined;

export const UNDECLARED = /(?:implicit declaration of|call to undeclared) function '(\w+)'/;
const LACKS_FEATURE = /target specific option mismatch|(requires|needs) target feature/;
const PROCESSORS = ['-march=x86-64-v3', '-march=icelake-server'];
const UNKNOWN_FLAG = /(?:unrecognized command.line option|unknown argument:?|unsupported option) '([^']+)'/;

/** `-DNAME` or `-DNAME=TEXT`, outside a comment. */
const DEFINE = /(?<=^[^#\n]*[\s=])-D ?([A-Za-z_]\w*)(=\S*)?/gm;
const SMALL_NUMBER = /^=\d{1,9}$/;
const BASIC_HEADERS = { c: ['stddef.h', 'stdint.h', 'stdbool.h'], 'c++': ['cstddef', 'cstdint', 'cassert'] };
const BASIC_NAME = /'(size_t|u?int(\d+|ptr)_t|assert|__m\d{3}i?)'/;
const LONGEST_LINE = 2000;

const changed = (attempt: Attempt, { found, flags = [], notes = [] }: Partial<Attempt>): Attempt => ({
  ...attempt,
  found: { ...attempt.found, ...found },
  flags: [...attempt.flags, ...flags],
  notes: [...attempt.notes, ...notes],
});

/** The project was set up for another compiler than the installed one. */
export const withoutUnknownFlag: Remedy = ({ attempt, reason, options }) => {
  const flag = UNKNOWN_FLAG.exec(reason)?.[1];
  if (!flag || !options.buildFlags?.includes(flag) || attempt.unknownFlags.includes(flag)) return undefined;
  const notes = [`Built without ${flag}, which the installed compiler does not know.`];
  return { ...changed(attempt, { notes }), unknownFlags: [...attempt.unknownFlags, flag] };
};

/** The error names a constant to which the nearest Makefile gives one number. The Makefile is read, and never run. */
const withMakefileDefine: Remedy = ({ attempt, reason, file, makefiles = [] }) => {
  const [makefile] = makefiles
    .filter((each) => !relative(dirname(each), file).startsWith('..') && statOf(each)?.isFile())
    .sort((a, b) => b.length - a.length);
  if (!makefile) return undefined;
  const words = identifiersIn(reason);
  const given = textOf(readUserFile(makefile))
    .split('\n')
    .flatMap((line) => (line.length > LONGEST_LINE ? [] : [...line.matchAll(DEFINE)]))
    .filter(([, name]) => words.includes(name));
  const [only, ...others] = new Set(given.map(([, name, value = '=1']) => name + value));
  if (!only || others.length > 0 || !SMALL_NUMBER.test(only.slice(only.indexOf('=')))) return undefined;
  return changed(attempt, { found: { defines: parseDefine(only) }, notes: [`Built with ${only}, as in ${makefile}.`] });
};

/** A C library's own headers often need its build system, and the system's declare the same functions. */
const withSystemHeaders: Remedy = ({ attempt, includes = [] }) => {
  if (!isC(attempt.kind) || includes.length === 0) return undefined;
  return changed(attempt, {
    found: { includes: [], cflags: includes.map((folder) => `-idirafter ${quote(safePath(folder))}`) },
    // A function that only the project's headers declare would be taken to return an int, which cuts a pointer.
    flags: ['-Werror=implicit-function-declaration'],
    notes: ["It does not build with the project's own headers, so the system's were used where it has them."],
  });
};

/** In C the compiler keeps the convention, so the code for other systems will do where Windows' headers are lacking. */
const withoutWindowsMacros: Remedy = ({ attempt, options }) =>
  isC(attempt.kind) && isForWindows(options.abi)
    ? changed(attempt, { flags: ['-U_WIN32', '-U_WIN64'], notes: ['It builds here only without _WIN32.'] })
    : undefined;

/** A file may count on its includer for `size_t` and the like. A submission's source must build as it is. */
const withBasicHeaders: Remedy = ({ attempt, file, reason, options }) => {
  const isHeader = HEADER_FILE.test(file);
  if (!isC(attempt.kind) || !(isHeader || (BASIC_NAME.test(reason) && !options.confinement))) return undefined;
  const vectors = /__m\d{3}/.test(textOf(readUserFile(file))) ? ['immintrin.h'] : [];
  const headers = [...BASIC_HEADERS[attempt.kind?.language === 'c' ? 'c' : 'c++'], ...vectors];
  const notes = isHeader ? [] : [`It does not build alone, so ${headers.join(', ')} were included first.`];
  return changed(attempt, { flags: headers.flatMap((header) => ['-include', header]), notes });
};

/** An intrinsic needs the flag for its instructions, which a makefile would give. */
export const withNewerProcessor: Remedy = ({ attempt, reason }) => {
  const flag = PROCESSORS.find((each) => !attempt.flags.includes(each));
  if (!flag || !LACKS_FEATURE.test(reason)) return undefined;
  const notes = attempt.notes.filter((note) => !note.includes('-march='));
  return changed(
    { ...attempt, notes },
    { flags: [flag], notes: [`Built with ${flag}, for the sake of its intrinsics.`] },
  );
};

/** Headers hide functions such as memrchr unless asked, and a makefile usually asks. */
export const withGnuSource: Remedy = ({ attempt, reason }) =>
  UNDECLARED.test(reason) ? changed(attempt, { flags: ['-D_GNU_SOURCE'] }) : undefined;

/** In order. An attempt that one of them gave can be changed only by those after it. */
export const REMEDIES = [withMakefileDefine, withSystemHeaders, withoutWindowsMacros, withBasicHeaders, withGnuSource];
