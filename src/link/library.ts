import type { ObjectFile, ObjectSymbol, Section } from './object.ts';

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
