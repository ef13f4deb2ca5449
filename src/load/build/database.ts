/** Reads compile_commands.json. Only flags are taken from it: never a compiler, nor a command to run. */
import { basename, dirname, join, relative, resolve } from 'node:path';
import { split } from 'shlex';
import { textOf } from '../../assembler/text.ts';
import { InputError } from '../../errors.ts';
import { readUserFile, statOf } from '../read-file.ts';
import { affinity } from '../select/affinity.ts';
import { realPathsOf } from './confinement.ts';
import { flagsAmong } from './flags.ts';
import { HEADER_FILE } from './options.ts';

export const DATABASE_NAME = 'compile_commands.json';
export const DATABASE_ADVICE = `If the project has a configure step, let that write ${DATABASE_NAME}: Meson does, CMake does with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, and so does bear -- make.`;

/** One way in which the project builds a file. */
export interface Build {
  flags: string[];
  /** What `--compile-commands` must be in order to mean this one. */
  choice: string;
  /** Tells it from the file's other builds, if there are any. */
  output?: string;
}

interface Command {
  directory: string;
  file: string;
  output?: string;
  arguments?: string[];
  command?: string;
}

const isText = (value: unknown): value is string => typeof value === 'string' && !value.includes('\0');

function isCommand(entry: Partial<Record<keyof Command, unknown>> | null): entry is Command {
  if (!isText(entry?.directory) || !isText(entry.file) || !isText(entry.output ?? '')) return false;
  return Array.isArray(entry.arguments) ? entry.arguments.every(isText) : !entry.arguments && isText(entry.command);
}

function commandsIn(file: string): Command[] {
  const text = textOf(readUserFile(file));
  let entries: unknown;
  try {
    entries = JSON.parse(text);
  } catch (error) {
    throw new InputError(`this is not JSON: ${(error as Error).message.replace(/\s+/g, ' ')}`, { file });
  }
  if (!Array.isArray(entries)) throw new InputError('this must be a list of compile commands, in [ ]', { file });
  const bad = entries.findIndex((entry) => !isCommand(entry));
  if (bad >= 0)
    throw new InputError(`entry ${bad + 1} needs a directory, a file, and a command or arguments`, { file });
  return entries;
}

const keyOf = (path: string): string => realPathsOf([path])[0] ?? resolve(path);

export class Database {
  readonly file: string;
  private readonly commands = new Map<string, Command[]>();

  constructor(file: string) {
    this.file = file;
    for (const entry of commandsIn(file)) {
      const directory = resolve(dirname(file), entry.directory);
      const key = keyOf(resolve(directory, entry.file));
      this.commands.set(key, [...(this.commands.get(key) ?? []), { ...entry, directory }]);
    }
  }

  has(source: string): boolean {
    return this.commands.has(keyOf(source));
  }

  /** Whether any of its files has this kind of name. */
  hasAny(pattern: RegExp): boolean {
    return [...this.commands.keys()].some((file) => pattern.test(file));
  }

  /** A header has no entry of its own, and so gets the flags of the nearest source. */
  buildsOf(source: string): Build[] {
    const key = keyOf(source);
    const commands = this.commands.get(key) ?? (HEADER_FILE.test(source) ? this.nearestTo(key).slice(0, 1) : []);
    return commands.map((command, index) => ({
      flags: flagsAmong(this.wordsOf(command).slice(1), (path) => resolve(command.directory, path)),
      choice: commands.length > 1 ? `${this.file}#${index + 1}` : this.file,
      output:
        commands.length > 1 ? command.output && relative('.', resolve(command.directory, command.output)) : undefined,
    }));
  }

  private nearestTo(header: string): Command[] {
    const isCpp = !header.endsWith('.h');
    const [nearest] = [...this.commands.keys()]
      .filter((file) => (isCpp ? /\.(cc|cpp|cxx)$/ : /\.c$/).test(file))
      .sort((a, b) => affinity(header, b, undefined) - affinity(header, a, undefined));
    return this.commands.get(nearest) ?? [];
  }

  private wordsOf({ arguments: words, command = '', file }: Command): string[] {
    try {
      return words ?? split(command);
    } catch {
      throw new InputError(`the command for ${basename(file)} has a quote that is never closed`, { file: this.file });
    }
  }
}

let latest: { stamp: string; database: Database } | undefined;

/** `given` is the file or its folder, perhaps with `#N` to mean only the Nth build of a source that has several. */
export function databaseNamed(given: string): { database: Database; way?: number } {
  const [, path = given, way] = (statOf(given) ? undefined : /^(.*)#([1-9]\d*)$/s.exec(given)) ?? [];
  const file = statOf(path)?.isDirectory() ? join(path, DATABASE_NAME) : path;
  const stamp = `${resolve(file)} ${file} ${statOf(file)?.mtimeMs} ${statOf(file)?.size}`;
  if (latest?.stamp !== stamp) latest = { stamp, database: new Database(file) };
  return { database: latest.database, way: way === undefined ? undefined : Number(way) };
}

/** The builds of a source that `--compile-commands` means. */
export function buildsOf(source: string, given: string | undefined): Build[] {
  if (given === undefined) return [];
  const { database, way } = databaseNamed(given);
  const builds = database.buildsOf(source);
  return way === undefined ? builds : builds.slice(way > builds.length ? 0 : way - 1).slice(0, 1);
}
