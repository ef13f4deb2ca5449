/** A project's build system names its include folders. Without it, they are told from what the sources ask for. */
import { existsSync } from 'node:fs';
import { basename, dirname, join, normalize, resolve, sep } from 'node:path';
import { textOf } from '../../assembler/text.ts';
import type { Bits } from '../../x86/registers.ts';
import type { Input } from '../inputs.ts';
import { readUserFile, statOf } from '../read-file.ts';
import { affinity } from '../select/affinity.ts';
import { FunctionNames } from '../select/names.ts';

/** `#include`, `%include`, `.include` and `include`, with the opening quote and the path. */
const INCLUDE = /^[ \t]*(?:[#%.][ \t]*)?include[ \t]*(["'<]|\s)([^"'>\s;]+)/gim;
const INCLUDE_FOLDER = /(^|[/\\])(inc|incs|includes?|headers?)([/\\]|$)/i;
const LARGEST_SOURCE = 8 << 20;

export interface Includes {
  /** The project's files that a source includes, directly or not. */
  files: string[];
  /** The folders that must be searched to find them. */
  folders: string[];
  /** Says so if a file in the current folder hides a nearer one of the same name. */
  doubt?: string;
}

interface Included {
  file: string;
  folder?: string;
  doubt?: string;
}

/** Assemblers look in the current folder before any `-I` folder. The C preprocessor does not. */
function doubtAbout({ file, folder }: Included, directive: string, path: string): string | undefined {
  const isHidden =
    folder !== undefined && !directive.includes('#') && resolve(path) !== resolve(file) && existsSync(path);
  return isHidden
    ? `${path} was taken from the current folder. If ${file} is meant, run fencepost where this file is built.`
    : undefined;
}

export class IncludeFinder {
  private readonly byName = new Map<string, string[]>();
  private readonly direct = new Map<string, Included[]>();

  private readonly bits: Bits | undefined;

  constructor(files: readonly string[], bits: Bits | undefined) {
    this.bits = bits;
    for (const file of files) {
      const namesakes = this.byName.get(basename(file));
      if (namesakes) namesakes.push(file);
      else this.byName.set(basename(file), [file]);
    }
  }

  includesOf(source: string): Includes {
    const [files, folders] = [new Set([source]), new Set<string>()];
    let doubt: string | undefined;
    // A Set's iterator also visits what is added on the way.
    for (const from of files) {
      for (const included of this.includedBy(from)) {
        files.add(included.file);
        if (included.folder !== undefined) folders.add(included.folder);
        doubt ??= included.doubt;
      }
    }
    return { files: [...files].slice(1), folders: [...folders], doubt };
  }

  private includedBy(from: string): Included[] {
    const known = this.direct.get(from);
    if (known) return known;
    const found = [...sourceText(from).matchAll(INCLUDE)].flatMap(([directive, quote, path]) => {
      const included = this.locate(path, from, quote === '<');
      return included ? { ...included, doubt: doubtAbout(included, directive, path) } : [];
    });
    this.direct.set(from, found);
    return found;
  }

  /** Beside the including file, or else the nearest file with that path. `<…>` is the system's unless plainly not. */
  private locate(path: string, from: string, isBracketed: boolean): Included | undefined {
    const namesakes = this.byName.get(basename(path)) ?? [];
    const beside = join(dirname(from), path);
    if (!isBracketed && namesakes.includes(beside)) return { file: beside };
    const ending = sep + normalize(path);
    const [nearest] = namesakes
      .filter((file) => (sep + file).endsWith(ending))
      .map((file) => ({ file, folder: file.slice(0, -ending.length) || '.' }))
      .filter(({ file, folder }) => !isBracketed || file === beside || INCLUDE_FOLDER.test(folder))
      .sort(
        (a, b) =>
          affinity(from, b.file, this.bits) - affinity(from, a.file, this.bits) || a.file.length - b.file.length,
      );
    return nearest;
  }
}

/** Empty for a file that cannot be a source. Building it will say why. */
export function sourceText(file: string): string {
  try {
    return (statOf(file)?.size ?? 0) > LARGEST_SOURCE ? '' : textOf(readUserFile(file));
  } catch {
    return '';
  }
}

/**
 * Drops the files that are only included. One stays if it builds alone into a routine that none of its includers
 * exports, as when memmove.S sets a macro and includes memcpy.S.
 */
export function withoutIncluded<T extends { file: string; includes: Includes; input?: Input }>(
  opened: T[],
  functions: readonly string[],
): T[] {
  const names = new FunctionNames(functions);
  return opened.filter(({ file, includes, input }) => {
    // Files that include each other would otherwise all go without a word.
    const includers = opened.filter(
      (each) => each.includes.files.includes(file) && !includes.files.includes(each.file),
    );
    const isItsOwn = (name: string) =>
      names.ofSymbol(name).kind === 'function' && !includers.some((each) => each.input?.library.find(name));
    return includers.length === 0 || input?.library.exportedNames().some(isItsOwn);
  });
}
