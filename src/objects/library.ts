import { hex } from './locate.ts';
import { namelessSymbol, type ObjectFile, type ObjectSymbol, type Section } from './object.ts';

/** A symbol, with the object whose sections it counts from. */
export interface Definition {
  object: ObjectFile;
  symbol: ObjectSymbol;
}

/** One input file as the linker sees it: a single object, or an archive of many. */
export interface Library {
  name: string;
  /** True when a symbol is taken from it only if no plain object has one. */
  isFallback: boolean;
  exportedNames(): string[];
  find(name: string): Definition | undefined;
  objects(): ObjectFile[];
}

export const isShared = (object: ObjectFile): boolean => object.sections[0]?.loadOffset !== undefined;

export const sectionOf = ({ object, symbol }: Definition): Section | undefined =>
  typeof symbol.section === 'number' ? object.sections[symbol.section] : undefined;

export const isCode = (definition: Definition): boolean => sectionOf(definition)?.kind === 'code';

export const samePlace = (a: Definition, b: Definition): boolean =>
  sectionOf(a) === sectionOf(b) && a.symbol.value === b.symbol.value;

/** A set in which all the names for one address count as one. */
export class Places {
  private readonly offsets = new Map<Section | undefined, Set<number>>();

  constructor(definitions: Definition[] = []) {
    for (const each of definitions) this.add(each);
  }

  has(definition: Definition): boolean {
    return this.offsets.get(sectionOf(definition))?.has(definition.symbol.value) ?? false;
  }

  /** False if the place was there already. */
  add(definition: Definition): boolean {
    if (this.has(definition)) return false;
    const section = sectionOf(definition);
    this.offsets.set(section, (this.offsets.get(section) ?? new Set<number>()).add(definition.symbol.value));
    return true;
  }
}

/** Its name or, in stripped code, its address as `--symbol` takes it. */
export const labelOf = (definition: Definition): string =>
  definition.symbol.name || hex((sectionOf(definition)?.loadOffset ?? 0) + definition.symbol.value);

/** The symbol that names a place, or a nameless one. */
export function definitionAt(object: ObjectFile, section: number, value: number): Definition {
  const here = object.symbols.filter((each) => each.section === section && each.value === value && each.name !== '');
  const symbol = here.find((each) => each.indirect) ?? here.find((each) => each.binding !== 'local') ?? here[0];
  return { object, symbol: symbol ?? namelessSymbol(section, value) };
}

/** Where an address falls in a shared object. */
export function sectionAtAddress(object: ObjectFile, address: number): { section: number; offset: number } | undefined {
  for (const [section, { kind, loadOffset = 0, bytes }] of object.sections.entries()) {
    if (kind === 'thread') continue;
    const offset = address - loadOffset;
    if (offset >= 0 && offset < bytes.length) return { section, offset };
  }
  return undefined;
}

export function exportsOf(object: ObjectFile): Map<string, Definition> {
  const exported = object.symbols.filter((symbol) => symbol.binding !== 'local' && symbol.section !== 'undefined');
  return new Map(exported.map((symbol) => [symbol.name, { object, symbol }]));
}

export function libraryOf(object: ObjectFile): Library {
  const exported = exportsOf(object);
  return {
    name: object.name,
    isFallback: isShared(object),
    exportedNames: () => [...exported.keys()],
    find: (name) => exported.get(name),
    objects: () => [object],
  };
}
