/** Which sections a link needs: those that the entry point refers to, and the constructors that may set their data. */
import { isShared, sectionOf } from '../library.ts';
import type { ObjectFile, Section } from '../object.ts';
import type { Resolver } from './resolve.ts';

/** Sections, each with its object. */
export type Owners = Map<Section, ObjectFile>;

/** The sections that list constructors, in ELF, Mach-O and COFF. A suffix gives their priority. */
const TABLE = /^(\.(preinit_array|init_array|ctors)(\.\d+)?|\.CRT\$X[CI].*|__DATA\w*,__mod_init_func)$/;
const LOWEST_PRIORITY = 65_535;

export const isVariable = ({ kind, bytes }: Section): boolean =>
  (kind === 'data' || kind === 'thread') && bytes.length > 0;

export const listsConstructors = ({ name }: Section): boolean => TABLE.test(name);

/** `.ctors` counts its priorities downward, and runs from its end. */
export const runsBackward = ({ name }: Section): boolean => name.startsWith('.ctors');

/** Tables run by rising rank. On Windows, C's initialisers come before those of C++. */
function rankOf(table: Section): string {
  if (table.name === '.preinit_array') return '';
  if (table.name.startsWith('.CRT')) return table.name.replace('$XI', '$XB');
  const [, digits] = /\.(\d+)$/.exec(table.name) ?? [];
  if (!digits) return `${LOWEST_PRIORITY + 1}`;
  return `${runsBackward(table) ? LOWEST_PRIORITY - Number(digits) : Number(digits)}`.padStart(5, '0');
}

/** These sections and all that they refer to. A shared object comes whole. */
export function reachableFrom(roots: Iterable<[Section, ObjectFile]>, resolver: Resolver): Owners {
  const owners: Owners = new Map();
  const include = (section: Section | undefined, object: ObjectFile): void => {
    if (!section || owners.has(section)) return;
    for (const each of isShared(object) ? object.sections : [section]) owners.set(each, object);
  };
  for (const [section, object] of roots) include(section, object);
  // A Map's iterator also visits what is added on the way.
  for (const [{ relocations }, object] of owners) {
    for (const { kind, symbol } of relocations) {
      if (kind === 'unsupported') continue;
      const target = resolver.resolve({ object, symbol: object.symbols[symbol] });
      if (target.kind === 'defined') include(sectionOf(target.definition), target.definition.object);
    }
  }
  return owners;
}

export interface Constructors {
  /** In the order in which they run. */
  tables: Section[];
  /** The tables and all that they refer to. */
  sections: Owners;
}

/** Those of every object that a real link would take, or none if they cannot reach a variable among `used`. */
export function constructorsFor(used: Owners, resolver: Resolver): Constructors {
  const none: Constructors = { tables: [], sections: new Map() };
  if (![...used.keys()].some(isVariable)) return none;
  const objects = new Set([...resolver.plainObjects(), ...used.values()]);
  const [{ bits }] = used.values();
  const tables: [Section, ObjectFile][] = [];
  for (const object of objects) {
    if (object.bits !== bits || object.startUp !== undefined) continue;
    const own = object.sections.filter(listsConstructors).map((each): [Section, ObjectFile] => [each, object]);
    // A shared object starts before the code that uses it.
    tables.splice(isShared(object) ? 0 : tables.length, 0, ...own);
    for (const other of reachableFrom(own, resolver).values()) objects.add(other);
  }
  const sections = reachableFrom(tables, resolver);
  if (![...sections.keys()].some((each) => isVariable(each) && used.has(each))) return none;
  const order = ([table, object]: [Section, ObjectFile]): string => (isShared(object) ? '' : `+${rankOf(table)}`);
  tables.sort((a, b) => Number(order(a) > order(b)) - Number(order(a) < order(b)));
  return { tables: tables.map(([table]) => table), sections };
}
