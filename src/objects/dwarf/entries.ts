/** The tree of entries in `.debug_info`, for DWARF 2 to 5 with 32- or 64-bit offsets. */
import { InputError } from '../../errors.ts';
import type { SectionCursor } from '../section-cursor.ts';

/** Gives what opens the section `.debug_PART`, if there is one. */
export type DebugSections = (part: 'info' | 'abbrev' | 'str' | 'str_offsets') => (() => SectionCursor) | undefined;

interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  fields: { attribute: number; form: number; constant: number }[];
}

interface Unit {
  start: number;
  first: number;
  end: number;
  version: number;
  offsetSize: 4 | 8;
  addressSize: number;
  abbreviations: Map<number, Abbreviation>;
  stringOffsets: number;
}

export interface Entry {
  offset: number;
  tag: number;
  hasChildren: boolean;
  /** By attribute. A reference is an offset in the section, or NaN if it leads out. A name is read by `text`. */
  values: Map<number, { form: number; value: number }>;
  /** Where the next entry starts: its first child, if it has children. */
  next: number;
  unit: Unit;
}

const Form = { address: 0x01, string: 0x08, sdata: 0x0d, strp: 0x0e, refAddr: 0x10, indirect: 0x16, constant: 0x21 };
const FLAG_PRESENT = 0x19;
const forms = (...rows: [number, number[]][]) =>
  new Map(rows.flatMap(([size, all]) => all.map((form) => [form, size])));
const FIXED_SIZES = forms(
  [1, [0x0b, 0x0c, 0x11, 0x25, 0x29]],
  [2, [0x05, 0x12, 0x26, 0x2a]],
  [3, [0x27, 0x2b]],
  [4, [0x06, 0x13, 0x1c, 0x28, 0x2c]],
  [8, [0x07, 0x14, 0x20, 0x24]],
  [16, [0x1e]],
);
/** The size of each block's length; 0 for LEB128. */
const BLOCKS = forms([0, [0x09, 0x18]], [1, [0x0a]], [2, [0x03]], [4, [0x04]]);
const VARIABLE = [0x0f, 0x15, 0x1a, 0x1b, 0x22, 0x23, 0x1f01, 0x1f02];
const OFFSETS = [Form.strp, 0x17, 0x1d, 0x1f, 0x1f20, 0x1f21];
const UNIT_REFERENCES = [0x11, 0x12, 0x13, 0x14, 0x15];
/** These lead to a type unit or to another file. */
const FOREIGN_REFERENCES = [0x1c, 0x20, 0x24, 0x1f20];
const STRING_INDICES = [0x1a, 0x25, 0x26, 0x27, 0x28];
const [COMPILE_UNIT, PARTIAL_UNIT] = [1, 3];
const STRING_OFFSETS_BASE = 0x72;

export function unreadable(what: string): never {
  throw new InputError(`its debug information ${what}`);
}

const numberIn = (cursor: SectionCursor, size: number): number =>
  size === 3 || size > 8 ? cursor.bytes(size).reduceRight((sum, byte) => sum * 256 + byte, 0) : cursor.unsigned(size);

function readAbbreviations(cursor: SectionCursor): Map<number, Abbreviation> {
  const all = new Map<number, Abbreviation>();
  for (let code = cursor.variable(); code !== 0; code = cursor.variable()) {
    const abbreviation: Abbreviation = { tag: cursor.variable(), hasChildren: cursor.unsigned(1) !== 0, fields: [] };
    for (;;) {
      const [attribute, form] = [cursor.variable(), cursor.variable()];
      if (attribute === 0) break;
      abbreviation.fields.push({ attribute, form, constant: form === Form.constant ? cursor.variable(true) : 0 });
    }
    all.set(code, abbreviation);
  }
  return all;
}

export class Entries {
  readonly units: Unit[] = [];
  private readonly info: SectionCursor;
  private readonly strings: SectionCursor | undefined;
  private readonly stringOffsets: SectionCursor | undefined;

  constructor(sections: DebugSections) {
    const [info, abbrev] = (['info', 'abbrev'] as const).map(
      (part) => sections(part)?.() ?? unreadable('lacks a part'),
    );
    this.info = info;
    this.strings = sections('str')?.();
    this.stringOffsets = sections('str_offsets')?.();
    const tables = new Map<number, Map<number, Abbreviation>>();
    for (let start = 0, end = 0; start < info.size; start = end) {
      info.position = start;
      end = info.unitEnd();
      const { offsetSize } = info;
      const version = info.unsigned(2);
      if (version < 2 || version > 5) unreadable(`has version ${version}`);
      const [type, earlySize] = version === 5 ? info.bytes(2) : [COMPILE_UNIT];
      const table = info.offset(offsetSize);
      const addressSize = earlySize ?? info.unsigned(1);
      if (type !== COMPILE_UNIT && type !== PARTIAL_UNIT) continue;
      abbrev.position = table;
      const abbreviations = tables.get(table) ?? readAbbreviations(abbrev);
      tables.set(table, abbreviations);
      const first = info.position;
      const unit = { start, first, end, version, offsetSize, addressSize, abbreviations, stringOffsets: 0 };
      unit.stringOffsets = this.at(first, unit).values.get(STRING_OFFSETS_BASE)?.value ?? 0;
      this.units.push(unit);
    }
  }

  /** The end of a list of children has the tag 0. */
  at(offset: number, unit = this.units.find(({ first, end }) => first <= offset && offset < end)): Entry {
    if (!unit) unreadable('refers to an entry that is not there');
    const { info } = this;
    info.position = offset;
    const code = info.variable();
    const { tag, hasChildren, fields } =
      code === 0
        ? { tag: 0, hasChildren: false, fields: [] }
        : (unit.abbreviations.get(code) ?? unreadable('is corrupt'));
    const values: Entry['values'] = new Map();
    for (const { attribute, form: given, constant } of fields) {
      const form = given === Form.indirect ? info.variable() : given;
      const value = form === Form.constant ? constant : this.read(form, unit);
      const base = UNIT_REFERENCES.includes(form) ? unit.start : FOREIGN_REFERENCES.includes(form) ? Number.NaN : 0;
      values.set(attribute, { form, value: base + value });
    }
    return { offset, tag, hasChildren, values, next: info.position, unit };
  }

  *children({ hasChildren, next, unit }: Entry): Iterable<Entry> {
    for (let depth = Number(hasChildren), offset = next; depth > 0 && offset < unit.end; ) {
      const entry = this.at(offset, unit);
      if (depth === 1 && entry.tag !== 0) yield entry;
      depth += entry.tag === 0 ? -1 : Number(entry.hasChildren);
      offset = entry.next;
    }
  }

  text({ values, unit }: Entry, attribute: number): string | undefined {
    const { form = 0, value = 0 } = values.get(attribute) ?? {};
    const { stringOffsets } = this;
    const cursor = form === Form.string ? this.info : this.strings;
    if (!cursor) return undefined;
    if (stringOffsets && STRING_INDICES.includes(form)) {
      stringOffsets.position = unit.stringOffsets + value * unit.offsetSize;
      cursor.position = stringOffsets.offset(unit.offsetSize);
    } else if (form === Form.string || form === Form.strp) cursor.position = value;
    else return undefined;
    return cursor.string();
  }

  private read(form: number, { offsetSize, addressSize, version }: Unit): number {
    const { info } = this;
    const [fixed, block] = [FIXED_SIZES.get(form), BLOCKS.get(form)];
    if (fixed) return numberIn(info, fixed);
    if (block !== undefined) return info.skip(block === 0 ? info.variable() : info.unsigned(block));
    if (OFFSETS.includes(form)) return info.offset(offsetSize);
    if (form === Form.sdata || VARIABLE.includes(form)) return info.variable(form === Form.sdata);
    if (form === FLAG_PRESENT) return 1;
    if (form === Form.address) return info.skip(addressSize);
    if (form === Form.refAddr) return info.offset(version === 2 ? addressSize : offsetSize);
    if (form !== Form.string) unreadable(`uses form ${form}`);
    const start = info.position;
    while (info.unsigned(1) !== 0);
    return start;
  }
}
