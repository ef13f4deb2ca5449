/** Opens the files of one project, within what it may take. */
import { isDeepStrictEqual } from 'node:util';
import { InputError, withCaveat } from '../../errors.ts';
import type { Bits } from '../../x86/registers.ts';
import { buildsOf } from '../build/database.ts';
import type { DefineUse } from '../build/defines.ts';
import type { Input } from '../inputs.ts';
import { openInput } from '../open/input.ts';
import { bitsOf, type LoadOptions } from '../options.ts';
import { statOf } from '../read-file.ts';
import type { IncludeFinder, Includes } from './includes.ts';

/** What one folder of several may take, so that it cannot hold up the others. */
const ALLOWANCE = { seconds: 60, mebibytes: 256, routines: 500 };

/** A file, and what came of opening it. */
export interface Opened {
  file: string;
  includes: Includes;
  input?: Input;
  error?: unknown;
}

const identityOf = (path: string): string => `${statOf(path)?.dev} ${statOf(path)?.ino}`;

const bytesOf = ({ library }: Input): number =>
  (library.isFallback ? [] : library.objects())
    .flatMap((object) => object.sections)
    .reduce((sum, section) => sum + section.bytes.length, 0);

/** As when a project builds one file for both a static and a shared library. */
const haveSameCode = (...both: [Opened, Opened]): boolean => {
  const [a, b] = both.map(({ input }) => input?.library.objects().map(({ sections, symbols }) => [sections, symbols]));
  return isDeepStrictEqual(a, b);
};

const withNote = (input: Input, note: string): Input => ({ ...input, notes: [...(input.notes ?? []), note] });

function withDoubt(opened: Opened): Opened {
  const { input, error, includes } = opened;
  if (!includes.doubt) return opened;
  if (input) return { ...opened, input: withNote(input, includes.doubt) };
  return { ...opened, error: withCaveat(error, includes.doubt) };
}

export class Opener {
  /** Both are set for a folder, and stand in for its build system. */
  includeFinder: IncludeFinder | undefined;
  makefiles: string[] = [];
  /** The user's, or else the one that was found in the folder. */
  compileCommands: string | undefined;
  private readonly options: LoadOptions;
  private readonly defineUse: DefineUse;
  private readonly isLimited: boolean;
  private readonly start = performance.now();
  private readonly withFiles = new Map<Bits | undefined, Opened[]>();
  private bytes = 0;

  constructor(options: LoadOptions, defineUse: DefineUse, isLimited: boolean) {
    this.options = options;
    this.compileCommands = options.compileCommands;
    this.defineUse = defineUse;
    this.isLimited = isLimited;
  }

  /** In each way that the project builds them. Throws only when the project is over its allowance. */
  async openAll(files: readonly string[]): Promise<Opened[]> {
    const { abi } = this.options;
    const opened: Opened[] = [];
    for (const file of files) {
      const ways: Opened[] = [];
      for (const way of this.waysOf(file)) {
        const each = await this.openOne(file, abi && bitsOf(abi), this.options, way);
        if (!ways.some((other) => haveSameCode(each, other))) ways.push(each);
      }
      // A build that adds a main is the file's own test.
      const plain = ways.filter(({ input }) => !input?.library.find('main'));
      opened.push(...(plain.some(({ input }) => input) ? plain : ways));
    }
    return opened;
  }

  /** By default, in the first way. */
  async openOne(
    file: string,
    bits: Bits | undefined,
    options = this.options,
    compileCommands = this.waysOf(file)[0],
  ): Promise<Opened> {
    this.checkAllowance('seconds', (performance.now() - this.start) / 1000, 'seconds of building');
    const opened = await this.open(file, bits, { ...options, compileCommands });
    this.bytes += opened.input ? bytesOf(opened.input) : 0;
    this.checkAllowance('mebibytes', this.bytes / 2 ** 20, 'MiB of code and data');
    return opened;
  }

  /** A file that an option names is the user's own, and no part of a submission. */
  openGiven(file: string, bits: Bits | undefined): Promise<Opened> {
    return this.openOne(file, bits, { ...this.options, confinement: undefined });
  }

  /** The `--with` files for an input. One may have nothing in it that tells its mode, so each mode opens it anew. */
  async withFilesFor(file: string, bits: Bits | undefined): Promise<Input[]> {
    const distinct = new Map((this.options.with ?? []).map((each) => [identityOf(each), each]));
    const opened = this.withFiles.get(bits) ?? [];
    for (const each of [...distinct.values()].slice(opened.length)) opened.push(await this.openGiven(each, bits));
    this.withFiles.set(bits, opened);
    return opened
      .filter((each) => identityOf(each.file) !== identityOf(file))
      .map(({ input, error }) => {
        if (!input) throw error;
        return input;
      });
  }

  checkAllowance(what: keyof typeof ALLOWANCE, amount: number, unit: string = what): void {
    if (this.isLimited && amount > ALLOWANCE[what])
      throw new InputError(
        `this is over the limit of ${ALLOWANCE[what]} ${unit} for one folder of several; check it alone`,
      );
  }

  /** What `--compile-commands` is for each build of a file. */
  private waysOf(file: string): (string | undefined)[] {
    const choices = buildsOf(file, this.compileCommands).map(({ choice }) => choice);
    return choices.length > 0 ? choices : [undefined];
  }

  private async open(file: string, bits: Bits | undefined, options: LoadOptions): Promise<Opened> {
    const found = this.includeFinder?.includesOf(file) ?? { files: [], folders: [] };
    // Nothing in the current folder can hide a submission's own file.
    const includes = options.confinement ? { ...found, doubt: undefined } : found;
    const surroundings = { includes: includes.folders, makefiles: this.makefiles };
    try {
      return withDoubt({ file, includes, input: await openInput(file, options, bits, this.defineUse, surroundings) });
    } catch (error) {
      return withDoubt({ file, includes, error });
    }
  }
}
