import { type Library, libraryOf } from '../objects/library.ts';
import type { ObjectFile } from '../objects/object.ts';
import type { Bits } from '../x86/registers.ts';

/** An input file, read or assembled. */
export interface Input {
  library: Library;
  /** The names in `--define` that it used as assembly constants. */
  usedDefines: readonly string[];
  /** How it was built or read, where that is worth a word with each of its routines. */
  notes?: string[];
}

export interface Built {
  object: ObjectFile;
  usedDefines: readonly string[];
  notes?: string[];
}

export const inputOf = ({ object, ...rest }: Built): Input => ({ library: libraryOf(object), ...rest });

/** Supplies the object that defines a symbol, if it knows one. */
export type Supplier = (symbol: string, bits: Bits) => Promise<Built | undefined>;

/** The inputs, followed by whatever the supplier has for the symbols that they, or its own objects, leave undefined. */
export async function withCompanions(inputs: Input[], supply: Supplier): Promise<Input[]> {
  const all = [...inputs];
  for (const { library } of all) {
    for (const { symbols, bits } of library.isFallback ? [] : library.objects()) {
      for (const { name, section, binding } of symbols) {
        if (section !== 'undefined' || binding !== 'global' || all.some((each) => each.library.find(name))) continue;
        const built = await supply(name, bits);
        const input = built && inputOf(built);
        if (input?.library.find(name)) all.push(input);
      }
    }
  }
  return all;
}
