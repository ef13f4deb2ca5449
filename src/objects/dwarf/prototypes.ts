/** Reads functions' prototypes from DWARF, in any object format. */
import { InputError } from '../../errors.ts';
import { BinaryFile } from '../binary-file.ts';
import type { ObjectFile } from '../object.ts';
import type { CType, Prototype } from '../prototype.ts';
import { SectionCursor } from '../section-cursor.ts';
import { type DebugSections, Entries, type Entry, unreadable } from './entries.ts';

const Tag = {
  array: 0x01,
  enumeration: 0x04,
  parameter: 0x05,
  member: 0x0d,
  typedef: 0x16,
  ellipsis: 0x18,
  inheritance: 0x1c,
  subrange: 0x21,
  base: 0x24,
  const: 0x26,
  subprogram: 0x2e,
};
const POINTERS = [0x0f, 0x10, 0x42];
/** `volatile`, `restrict` and `_Atomic`. */
const QUALIFIERS = [0x35, 0x37, 0x47];
const RECORDS: Record<number, string> = { 2: 'class', 19: 'struct', 23: 'union' };
const At = {
  name: 0x03,
  size: 0x0b,
  language: 0x13,
  constant: 0x1c,
  prototyped: 0x27,
  upperBound: 0x2f,
  origin: 0x31,
  count: 0x37,
  declaration: 0x3c,
  encoding: 0x3e,
  specification: 0x47,
  type: 0x49,
  linkageName: 0x6e,
  alignment: 0x88,
  oldLinkageName: 0x2007,
  vector: 0x2107,
};
const Encoding = { boolean: 2, floats: [3, 4, 15], signed: [5, 6] };
const ASSEMBLY = 0x8001;
/** Far more than any real prototype takes, so that a type which contains itself ends. */
const MOST_STEPS = 2000;

const VOID: CType = { kind: 'void', name: 'void', aliases: [], isConst: false, size: 0, alignment: 1 };

const numberOf = ({ values }: Entry, attribute: number): number | undefined => values.get(attribute)?.value;
const holdsPointers = (type: CType): boolean =>
  type.kind === 'pointer' || (type.kind === 'aggregate' && type.holdsPointers);

class PrototypeReader {
  private readonly entries: Entries;
  /** The offset of each function that is defined, by the name of its symbol. */
  private readonly functions = new Map<string, number>();
  private steps = 0;

  constructor(sections: DebugSections) {
    const entries = new Entries(sections);
    this.entries = entries;
    for (const unit of entries.units) {
      if (numberOf(entries.at(unit.first, unit), At.language) === ASSEMBLY) continue;
      for (let offset = unit.first; offset < unit.end; ) {
        const entry = entries.at(offset, unit);
        offset = entry.next;
        // A copy of an inline function only points back to its full description.
        if (entry.tag !== Tag.subprogram || entry.values.has(At.declaration) || entry.values.has(At.origin)) continue;
        const name = this.inherited(entry, [At.linkageName, At.oldLinkageName, At.name]);
        if (name && !this.functions.has(name)) this.functions.set(name, entry.offset);
      }
    }
  }

  named(symbol: string): Prototype | undefined {
    const offset = this.functions.get(symbol);
    if (offset === undefined) return undefined;
    const { entries } = this;
    const entry = entries.at(offset);
    const children = [...entries.children(entry)];
    this.steps = 0;
    const parameters = children
      .filter(({ tag }) => tag === Tag.parameter)
      .map((each) => ({ name: entries.text(each, At.name) ?? '', type: this.typeOf(each) }));
    // With -g1, and in assembly, there are no types, and every function looks as if it took nothing.
    const hasTypes = () => [...entries.children(entries.at(entry.unit.first))].some(({ tag }) => tag === Tag.base);
    if (parameters.length === 0 && !entry.values.has(At.prototyped) && !hasTypes()) return undefined;
    return {
      name: this.inherited(entry, [At.name]) ?? symbol,
      returns: this.typeOf(entry.values.has(At.type) ? entry : this.declarationOf(entry)),
      parameters,
      isVariadic: children.some(({ tag }) => tag === Tag.ellipsis),
    };
  }

  private declarationOf(entry: Entry): Entry {
    const offset = numberOf(entry, At.specification);
    return offset === undefined ? entry : this.entries.at(offset);
  }

  /** The first of these names that a function has, or that its declaration has. */
  private inherited(entry: Entry, attributes: number[]): string | undefined {
    const both = [entry, this.declarationOf(entry)];
    return attributes.flatMap((attribute) => both.flatMap((each) => this.entries.text(each, attribute) ?? []))[0];
  }

  /** Within a struct, `isShallow` keeps pointers from being followed, since one may lead back to it. */
  private typeOf(user: Entry, isShallow = false): CType {
    const offset = numberOf(user, At.type);
    if (offset === undefined) return VOID;
    if (++this.steps > MOST_STEPS) unreadable('has a type that contains itself');
    const entry = this.entries.at(offset);
    const type = this.describe(entry, isShallow);
    return { ...type, alignment: numberOf(entry, At.alignment) ?? type.alignment };
  }

  private describe(entry: Entry, isShallow: boolean): CType {
    const { tag, unit } = entry;
    const name = this.entries.text(entry, At.name);
    const size = numberOf(entry, At.size) ?? 0;
    const plain = { name: name ?? '', aliases: [], isConst: false, size, alignment: size || 1 };
    const inner = (): CType => this.typeOf(entry, isShallow);
    const children = (...tags: number[]) => [...this.entries.children(entry)].filter((each) => tags.includes(each.tag));
    if (tag === Tag.const) return { ...inner(), isConst: true };
    if (QUALIFIERS.includes(tag)) return inner();
    if (tag === Tag.typedef) {
      const type = inner();
      return { ...type, name: plain.name, aliases: [plain.name, ...type.aliases] };
    }
    if (POINTERS.includes(tag)) {
      const to = isShallow ? VOID : inner();
      const spelt = `${to.isConst ? 'const ' : ''}${to.name}${to.name.endsWith('*') ? '' : ' '}*`;
      return { ...plain, kind: 'pointer', name: spelt, size: unit.addressSize, alignment: unit.addressSize, to };
    }
    if (tag === Tag.base) {
      const encoding = numberOf(entry, At.encoding) ?? 0;
      if (Encoding.floats.includes(encoding)) return { ...plain, kind: 'float' };
      const isSigned = Encoding.signed.includes(encoding);
      return { ...plain, kind: 'integer', isSigned, ...(encoding === Encoding.boolean && { values: [0, 1] }) };
    }
    if (tag === Tag.enumeration) {
      const values = [...this.entries.children(entry)].flatMap((each) => numberOf(each, At.constant) ?? []);
      const isSigned = values.some((value) => value < 0);
      return { ...plain, kind: 'integer', name: `enum ${plain.name}`.trim(), isSigned, values };
    }
    if (tag === Tag.array) {
      const element = inner();
      const whole = children(Tag.subrange).reduce(
        (product, each) => product * (numberOf(each, At.count) ?? (numberOf(each, At.upperBound) ?? -1) + 1),
        element.size,
      );
      const alignment = entry.values.has(At.vector) ? whole : element.alignment;
      const spelt = { name: `${element.name}[]`, isConst: element.isConst, size: whole, alignment };
      return { ...plain, ...spelt, kind: 'aggregate', holdsPointers: holdsPointers(element) };
    }
    if (!RECORDS[tag]) return { ...plain, kind: 'function', name: name ?? 'function' };
    const members = children(Tag.member, Tag.inheritance).map((each) => {
      const type = this.typeOf(each, true);
      return { ...type, alignment: numberOf(each, At.alignment) ?? type.alignment };
    });
    // The size of a packed struct need be no multiple of its members' alignment.
    const alignment = Math.min(Math.max(1, ...members.map((each) => each.alignment)), size & -size || 1);
    const spelt = `${RECORDS[tag]} ${plain.name}`.trim();
    return { ...plain, kind: 'aggregate', name: spelt, alignment, holdsPointers: members.some(holdsPointers) };
  }
}

/** Opens a section whose offsets need no relocation, as in Mach-O and COFF. */
export const plainSection = (file: BinaryFile, name: string, offset: number, size: number) => (): SectionCursor =>
  new SectionCursor(new BinaryFile(file.slice(offset, size), file.name, 'DWARF'), name);

/** An object runs as well without its debug information, so what cannot be read of that counts as absent. */
function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function prototypesIn(sections: DebugSections): Pick<ObjectFile, 'prototypeNamed'> {
  if (!sections('info')) return {};
  let opened: { reader: PrototypeReader | undefined } | undefined;
  const known = new Map<string, Prototype | undefined>();
  return {
    prototypeNamed(name) {
      opened ??= { reader: unlessUnreadable(() => new PrototypeReader(sections)) };
      if (!known.has(name))
        known.set(
          name,
          unlessUnreadable(() => opened?.reader?.named(name)),
        );
      return known.get(name);
    },
  };
}
