import { addCommon } from '../common.ts';
import type { ObjectSymbol } from '../object.ts';
import { type ElfFile, EXTENDED_INDEX, type SectionHeader, SectionType } from './file.ts';
import type { LoadedSections } from './sections.ts';

const [UNDEFINED, FIRST_RESERVED, LARGE_COMMON, ABSOLUTE, COMMON] = [0, 0xff00, 0xff02, 0xfff1, 0xfff2];
const [OBJECT, FUNCTION, SECTION, FILE, THREAD_LOCAL, INDIRECT_FUNCTION] = [1, 2, 3, 4, 6, 10];
const [LOCAL, GLOBAL] = [0, 1];
const OLD_VERSION = 0x8000;

/** One entry as the file has it. `section` is an ELF index, unless it is `reserved`. */
export interface SymbolEntry {
  name: string;
  type: number;
  binding: number;
  section: number;
  reserved: boolean;
  value: number;
  size: number;
}

export function readSymbolEntries(elf: ElfFile, table: SectionHeader): SymbolEntry[] {
  const field =
    elf.bits === 64 ? { info: 4, section: 6, value: 8, size: 16 } : { info: 12, section: 14, value: 4, size: 8 };
  const names = elf.header(table.link);
  const companion = (type: number) => elf.headers.find((each) => each.type === type && each.link === table.index);
  const [longIndices, versions] = [companion(SectionType.symbolSections), companion(SectionType.versions)];

  return elf.entries(table, 8 + 2 * elf.wordSize).map((at, index) => {
    const info = elf.unsigned(at + field.info, 1);
    const section = elf.unsigned(at + field.section, 2);
    const isLong = section === EXTENDED_INDEX && longIndices;
    // `memcpy@@V2` is the memcpy that new programs get; `memcpy@V1` serves old ones, and goes nameless here.
    const [name, version] = elf.string(names, elf.unsigned(at, 4)).split('@', 2);
    const isOld = versions ? elf.unsigned(versions.offset + 2 * index, 2) & OLD_VERSION : version;
    return {
      name: isOld && section !== UNDEFINED ? '' : name,
      type: info & 15,
      binding: info >> 4,
      section: isLong ? elf.unsigned(longIndices.offset + 4 * index, 4) : section,
      reserved: !isLong && section >= FIRST_RESERVED,
      value: elf.signed(at + field.value, elf.wordSize),
      size: elf.word(at + field.size),
    };
  });
}

function toSymbol(elf: ElfFile, entry: SymbolEntry, loaded: LoadedSections): ObjectSymbol {
  const { type, size, reserved } = entry;
  const name = type === SECTION || type === FILE ? '' : entry.name;
  const binding = entry.binding === LOCAL || name === '' ? 'local' : entry.binding === GLOBAL ? 'global' : 'weak';
  if (reserved && entry.section === ABSOLUTE) return { name, section: 'absolute', value: entry.value, size, binding };
  if (reserved && !elf.isLinked && [COMMON, LARGE_COMMON].includes(entry.section)) {
    return addCommon(elf, loaded.sections, { name, size, alignment: entry.value });
  }
  if (entry.section === UNDEFINED) return { name, section: name ? 'undefined' : 'absolute', value: 0, size, binding };

  // What lies in a section that is not loaded is undefined, and local so that no other file stands in for it.
  const section = reserved ? undefined : loaded.indexOf.get(entry.section);
  if (section === undefined) return { name, section: 'undefined', value: 0, size, binding: 'local' };
  const address = elf.isLinked && elf.bits === 32 ? entry.value >>> 0 : entry.value;
  const value = address - (loaded.sections[section].loadOffset ?? 0);
  const symbol: ObjectSymbol = { name, section, value, size, binding };
  if (type === OBJECT || type === THREAD_LOCAL) symbol.type = 'data';
  if (type === FUNCTION || type === INDIRECT_FUNCTION) symbol.type = 'function';
  if (type === INDIRECT_FUNCTION) symbol.indirect = true;
  return symbol;
}

/** The table of this type, in the file's own order, so that relocations can keep their indices. */
export function readSymbols(elf: ElfFile, type: number, loaded: LoadedSections): ObjectSymbol[] {
  const table = elf.typed(type);
  return table ? readSymbolEntries(elf, table).map((entry) => toSymbol(elf, entry, loaded)) : [];
}
