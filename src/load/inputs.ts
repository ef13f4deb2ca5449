import { type Library, libraryOf } from '../objects/library.ts';
import type { ObjectFile } from '../objects/object.ts';
import type { Bits } from '../x86/registers.ts';
import type { Defines } from './build/defines.ts';
import type { BuildOptions } from './build/options.ts';
import { runtimeHelper } from './runtime.ts';
import type { Recipe } from './tools/commands.ts';

/** What a file took from its project in order to build, which a replay must be told. */
export interface FoundOptions {
  includes?: string[];
  defines?: Defines;
  cflags?: string[];
  compileCommands?: string;
}

/** An input file, read or assembled. */
export interface Input {
  library: Library;
  /** The names in `--define` that it used as assembly constants. */
  usedDefines: readonly string[];
  /** How it was built or read, where that is worth a word with each of its routines. */
  notes?: string[];
  /** A doubt about how it was built, which bears on every routine that is linked with it. */
  caveat?: string;
  found?: FoundOptions;
  /** How an installed tool built it, if one did. */
  recipe?: Recipe;
  /** Nothing says that it is the project's C library, so it gives no standard function to the other files. */
  isAside?: boolean;
  /** It came from the catalogue or is a compiler's helper, and is not the user's code. */
  isCompanion?: boolean;
}

export interface Built extends Pick<Input, 'usedDefines' | 'notes' | 'found' | 'recipe'> {
  object: ObjectFile;
}

export const inputOf = ({ object, usedDefines, notes, found, recipe }: Built): Input => ({
  library: libraryOf(object),
  usedDefines,
  notes,
  found,
  recipe,
});

/** The user's options, with what was found added. The user's own win. */
export function withFound<T extends BuildOptions>(options: T, found: FoundOptions[]): T {
  const cflags = [...new Set(found.flatMap((each) => each.cflags ?? [])), options.cflags ?? ''].join(' ').trim();
  return {
    ...options,
    includes: [...new Set([options, ...found].flatMap((each) => each.includes ?? []))],
    defines: Object.assign({}, ...found.map((each) => each.defines), options.defines),
    cflags: cflags || undefined,
    // What was found names the same file as the user did, and which of its builds is meant.
    compileCommands: found.find((each) => each.compileCommands)?.compileCommands ?? options.compileCommands,
  };
}

/** The mode of its code. */
export const bitsOfInput = ({ library }: Input): Bits | undefined =>
  library.find(library.exportedNames()[0])?.object.bits ?? library.objects()[0]?.bits;

/** Supplies the object that defines a symbol, if it knows one. */
export type Supplier = (symbol: string, bits: Bits) => Promise<Built | undefined>;

/** The inputs, followed by whatever the supplier has for the symbols that are still undefined, in its own objects too. */
export async function withCompanions(inputs: Input[], supply: Supplier, others?: Library): Promise<Input[]> {
  const all = [...inputs];
  const isDefined = (name: string) => all.some((each) => each.library.find(name)) || others?.find(name);
  for (const { library } of all) {
    for (const { symbols, bits } of library.isFallback ? [] : library.objects()) {
      for (const { name, section, binding } of symbols) {
        if (section !== 'undefined' || binding !== 'global' || isDefined(name)) continue;
        const helper = await runtimeHelper(name, bits);
        const built = helper ? { object: helper, usedDefines: [] } : await supply(name, bits);
        const input = built && inputOf(built);
        if (input?.library.find(name)) all.push({ ...input, isCompanion: true });
      }
    }
  }
  return all;
}
