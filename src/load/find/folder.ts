import { type Dirent, readdirSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { InputError } from '../../errors.ts';
import { grouped } from '../../words.ts';
import { DATABASE_NAME, type Database, databaseNamed } from '../build/database.ts';
import { C_FILE, HEADER_FILE } from '../build/options.ts';
import { functionsDefinedIn } from '../c-source.ts';
import { bytesOfName, nameOfBytes, realPathOf } from '../file-names.ts';
import { NO_ASSIGNMENT } from '../marking/assignment.ts';
import type { LoadOptions } from '../options.ts';
import { attempt } from '../read-file.ts';
import { FunctionNames, functionOf, stemOf, wordsOf } from '../select/names.ts';
import { exclusionOfFile, matchesSymbol, ruleFor } from '../select/rules.ts';
import { ASSEMBLY_FILE, isSource } from './definitions.ts';
import { sourceText } from './includes.ts';
import type { LeftOut } from './project.ts';

/** What a folder holds. Paths start with the folder as the user gave it. */
export interface Contents {
  /** The sources to check, or else the objects and libraries. */
  files: string[];
  /** The C files that are not checked, but may be linked with. */
  spare: string[];
  /** The C files that are not named for strings. */
  aside: string[];
  /** The sources in any language that the user has not excluded. */
  searched: string[];
  compileCommands?: string;
  /** Every file that a source might include. */
  all: string[];
  leftOut: LeftOut[];
  errors: InputError[];
}

const BINARY = /\.(o|obj|a|lib|rlib|dll|so(\.\d+)*)$/i;

const DEPENDENCIES =
  /^(node_modules|vendor|third[-_]?party|3rd[-_]?party|_?deps|subprojects|site-packages|CMakeFiles)$/i;
const OTHER_PROCESSORS =
  /^(aarch64|arm(32|64|v\d\w*)?|riscv(32|64)?|mips(n32|64)?|(powerpc|ppc)(32|64)?(le)?|s390x?|sparc(32|64)?|m68k|loongarch(64)?|microblaze|or1k|sh|alpha|hppa|parisc|nios2|csky|hexagon|vax|ia64|avr|xtensa|wasm(32)?|x32)$/i;
const TESTS = /(^|[-_./\\])(tests?|testers?|testing|testsuite|bench|benchmarks?)([-_./\\]|$)/i;
/** A word in the name of a file of several routines: `string.c`, `kmem.c`, `str_utils.c`. */
const STRING_WORD = /^(lib|my|[ckw])?(mem|memory|str|strings?|wchar|wcs)(utils?|ops|funcs?|lib)?$|^[ku]libc?$/;

const STRING_FOLDER = /^(strings?|wchar)$/i;

const MOST_ENTRIES = 200_000;
const MOST_FILES = 5_000;

function reasonToLeaveFolder(name: string): string | undefined {
  if (DEPENDENCIES.test(name)) return 'dependencies';
  return OTHER_PROCESSORS.test(name) ? 'for another processor' : undefined;
}

/** Lists the files under a folder, by name. It never follows a link to a folder, nor one out of this folder. */
class Walk {
  readonly contents: Contents = { files: [], spare: [], aside: [], searched: [], all: [], leftOut: [], errors: [] };
  private readonly root: string;
  private readonly options: LoadOptions;
  private entries = 0;

  constructor(root: string, options: LoadOptions) {
    this.root = root;
    this.options = options;
    this.enter(root);
  }

  private enter(folder: string): void {
    this.options.onRead?.(folder);
    for (const [name, entry] of this.list(folder)) {
      if (++this.entries > MOST_ENTRIES) throw tooLarge(this.root, `${grouped(MOST_ENTRIES)} files`);
      const path = join(folder, name);
      if (name.startsWith('.')) continue;
      const reason = entry.isDirectory()
        ? (reasonToLeaveFolder(name) ?? exclusionOfFile(this.options.rules, path, relative(this.root, path)))
        : this.reasonToLeaveLink(entry, path);
      if (reason) this.contents.leftOut.push({ file: path, reason });
      else if (entry.isDirectory()) this.enter(path);
      else this.contents.all.push(path);
    }
  }

  private list(folder: string): [string, Dirent<Buffer>][] {
    try {
      const entries = attempt(folder, () =>
        readdirSync(bytesOfName(folder), { withFileTypes: true, encoding: 'buffer' }),
      );
      return entries
        .map((entry): [string, Dirent<Buffer>] => [nameOfBytes(entry.name), entry])
        .sort(([a], [b]) => (a < b ? -1 : 1));
    } catch (error) {
      this.contents.errors.push(error as InputError);
      return [];
    }
  }

  private reasonToLeaveLink(entry: Dirent<Buffer>, path: string): string | undefined {
    if (!entry.isSymbolicLink()) return undefined;
    try {
      const isInside = realPathOf(path).startsWith(realPathOf(this.root) + sep);
      return isInside ? undefined : 'a link out of the folder';
    } catch {
      return 'a broken link';
    }
  }
}

const tooLarge = (folder: string, limit: string): InputError =>
  new InputError(`this folder is over the limit of ${limit}; name the parts to check, or --exclude others`, {
    file: folder,
  });

/** The one that the user named, or else the nearest to the top that speaks of this folder. A submission has no say. */
function databaseOf(contents: Contents, { compileCommands, confinement }: LoadOptions): Database | undefined {
  if (compileCommands !== undefined) return databaseNamed(compileCommands).database;
  const depthOf = (file: string) => file.split(sep).length;
  const found = confinement ? [] : contents.all.filter((file) => basename(file) === DATABASE_NAME);
  for (const file of found.sort((a, b) => depthOf(a) - depthOf(b))) {
    try {
      const { database } = databaseNamed(file);
      if (contents.all.some((each) => isSource(each) && database.has(each))) return database;
      contents.leftOut.push({ file, reason: "it names none of this folder's files, and may have been made elsewhere" });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      contents.errors.push(error);
    }
  }
  return undefined;
}

/** Sorts a folder's files into those to check and those to leave out. */
export function contentsOf(folder: string, options: LoadOptions): Contents {
  const { contents } = new Walk(folder, options);
  const names = new FunctionNames(options.functions);
  const database = databaseOf(contents, options);
  const { required, isMarking } = options.assignment ?? NO_ASSIGNMENT;
  const named = [
    ...required.map(({ symbol }) => symbol),
    ...(options.symbols ?? []),
    ...(options.rules ?? []).flatMap(({ against }) => against ?? []),
  ];
  const isAsked = (name: string): boolean =>
    names.ofSymbol(name).kind === 'function' ||
    named.some((pattern) => matchesSymbol(name, pattern)) ||
    ruleFor(options.rules, name).as !== undefined;
  // A macro may give a routine its name, in the source or on the command line.
  const holdsRoutine = (file: string): boolean =>
    functionsDefinedIn(sourceText(file)).some(({ name }) => isAsked(name)) ||
    (database?.has(file) === true &&
      database
        .buildsOf(file)
        .some(({ flags }) => flags.some((flag) => isAsked(/^-D\w+=(\w+)$/.exec(flag)?.[1] ?? ''))));
  const isNamedForStrings = (path: string): boolean =>
    functionOf(names.ofFile(path)) !== undefined ||
    wordsOf(stemOf(path)).some((word) => STRING_WORD.test(word)) ||
    STRING_FOLDER.test(basename(dirname(path))) ||
    names.ofFile(dirname(path)).kind === 'function';
  // Build systems run NASM as a custom command, which leaves no entry.
  const decidesAssembly = database?.hasAny(/\.n?asm$/i);
  const isUnbuilt = (file: string): boolean =>
    database?.has(file) === false && (decidesAssembly || C_FILE.test(file) || /\.(S|sx)$/.test(file));
  const keep = (files: string[], reasonToLeave: (file: string) => string | undefined): string[] =>
    files.filter((file) => {
      const reason = exclusionOfFile(options.rules, file, relative(folder, file)) ?? reasonToLeave(file);
      if (reason) contents.leftOut.push({ file, reason });
      return !reason;
    });
  const isTest = (file: string): boolean => C_FILE.test(file) && TESTS.test(relative(folder, file));
  const sources = keep(
    contents.all.filter((file) =>
      HEADER_FILE.test(file) ? holdsRoutine(file) : ASSEMBLY_FILE.test(file) || C_FILE.test(file),
    ),
    (file) => {
      if (isTest(file)) return 'tests in C';
      if (!HEADER_FILE.test(file) && isUnbuilt(file)) return `not in ${database?.file}`;
      if (!C_FILE.test(file) || (!HEADER_FILE.test(file) && isNamedForStrings(relative(folder, file))))
        return undefined;
      contents.aside.push(file);
      if (holdsRoutine(file)) return undefined;
      contents.spare.push(file);
      return 'C that seems to define no string routine';
    },
  );
  // A student's object may be older than its source, even one in which no routine was found.
  const stems = new Set(isMarking ? contents.all.filter(isSource).map(stemOf) : []);
  const hasSources = [...sources, ...(isMarking ? contents.spare : [])].some((file) => !HEADER_FILE.test(file));
  const binaries = keep(
    contents.all.filter((file) => BINARY.test(file)),
    (file) => (hasSources || stems.has(stemOf(file)) ? 'built, in a folder that has sources' : undefined),
  );
  contents.files = [...sources, ...binaries];
  contents.compileCommands = options.compileCommands ?? database?.file;
  contents.searched = contents.all.filter(
    (file) => isSource(file) && exclusionOfFile(options.rules, file, relative(folder, file)) === undefined,
  );
  if (contents.files.length > MOST_FILES) throw tooLarge(folder, `${grouped(MOST_FILES)} files of code`);
  return contents;
}
