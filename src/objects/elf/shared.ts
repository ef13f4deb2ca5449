import { lastAtOrBefore } from '../locate.ts';
import type { ObjectFile, ObjectSymbol, Relocation } from '../object.ts';
import { MAX_IMAGE_SIZE } from '../program.ts';
import { type ElfFile, SectionFlag, type SectionHeader, SectionType } from './file.ts';
import {
  INDIRECT_RELATIVE,
  isRelocationTable,
  meaningOf,
  type RelocationEntry,
  RelocationType,
  readRelocationEntries,
  storedAddend,
} from './relocations.ts';
import { type LoadedSections, readSections } from './sections.ts';
import { readSymbols } from './symbols.ts';

const DT_INIT = 12;

/** An even word is a place; an odd one is a bitmap of the words that follow. */
function readPackedEntries(elf: ElfFile, table: SectionHeader): RelocationEntry[] {
  const places: number[] = [];
  let next = 0;
  for (const at of elf.entries(table, elf.wordSize)) {
    const isSet = (bit: number) => (elf.unsigned(at + (bit >> 3), 1) >> (bit & 7)) & 1;
    if (isSet(0)) {
      for (let bit = 1; bit < elf.bits; bit++, next += elf.wordSize) if (isSet(bit)) places.push(next);
    } else {
      places.push(elf.word(at));
      next = elf.word(at) + elf.wordSize;
    }
    if (places.length * elf.wordSize > MAX_IMAGE_SIZE) elf.malformed('it has more relocations than words');
  }
  return places.map((place) => ({ place, type: RelocationType.relative, symbol: 0, addend: undefined }));
}

/** Whether code would run before a caller's first call, beyond the stubs that GCC links into everything. */
function hasStartUpCode(elf: ElfFile, symbols: ObjectSymbol[]): boolean {
  const named = (name: string) => elf.headers.find((each) => each.name === name);
  const typed = (type: number) => elf.headers.find((each) => each.type === type);
  const constructors = (typed(SectionType.initArray)?.size ?? 0) / elf.wordSize;
  const stubs = symbols.some((symbol) => symbol.name === '_ITM_registerTMCloneTable') ? 1 : 0;
  const dynamic = typed(SectionType.dynamic);
  const init = dynamic && elf.entries(dynamic, 2 * elf.wordSize).find((at) => elf.word(at) === DT_INIT);
  const hasOwnInit = init !== undefined && elf.word(init + elf.wordSize) !== named('.init')?.address;
  const isProgram = elf.word(24) !== 0 && named('.interp') !== undefined;
  return constructors > stubs || hasOwnInit || isProgram || named('.ctors') !== undefined;
}

/** Turns dynamic relocations into plain ones, adding the nameless symbols that they need. */
class DynamicRelocator {
  private readonly elf: ElfFile;
  private readonly loaded: LoadedSections;
  private readonly symbols: ObjectSymbol[];
  private readonly loadAddress: number;

  constructor(elf: ElfFile, loaded: LoadedSections, symbols: ObjectSymbol[]) {
    this.elf = elf;
    this.loaded = loaded;
    this.symbols = symbols;
    this.loadAddress = this.addSymbol(0, 0);
  }

  add(entry: RelocationEntry): void {
    const index = this.sectionAt(entry.place);
    // Thread-local sections and unwind tables are not loaded.
    if (index === undefined) return;
    const header = this.loaded.headers[index];
    const offset = entry.place - header.address;
    const { relocations } = this.loaded.sections[index];
    if (entry.type === RelocationType.copy) {
      const end = Math.min(header.size, offset + this.symbols[entry.symbol].size);
      for (let at = offset; at < end && relocations.length < header.size / 4; at += 8) {
        relocations.push({ offset: at, size: 8, kind: 'unsupported', symbol: entry.symbol, addend: 0 });
      }
    } else {
      relocations.push(this.convert(entry, header, offset));
    }
  }

  private convert(entry: RelocationEntry, header: SectionHeader, offset: number): Relocation {
    const { elf } = this;
    const [kind, size] = meaningOf(elf.bits, entry.type) ?? ['unsupported', elf.wordSize];
    const stored = storedAddend(elf, header, offset, size);
    const addend = entry.addend ?? stored;
    switch (entry.type) {
      case RelocationType.relative:
        return { offset, size, kind: 'absolute', symbol: this.loadAddress, addend };
      case RelocationType.globalData:
      case RelocationType.jumpSlot:
        return { offset, size, kind: 'absolute', symbol: entry.symbol, addend: 0 };
      case INDIRECT_RELATIVE[elf.bits]: {
        const section = this.sectionAt(addend) ?? elf.malformed('an indirect function lies outside every section');
        return { offset, size, kind: 'absolute', symbol: this.addSymbol(section, addend, true), addend: 0 };
      }
      default:
        return { offset, size, kind, symbol: entry.symbol, addend };
    }
  }

  private sectionAt(address: number): number | undefined {
    const { headers } = this.loaded;
    const index = lastAtOrBefore(headers, address, (header) => header.address);
    return index >= 0 && address < headers[index].address + headers[index].size ? index : undefined;
  }

  private addSymbol(section: number, address: number, indirect = false): number {
    const value = address - this.loaded.headers[section].address;
    return this.symbols.push({ name: '', section, value, size: 0, binding: 'local', indirect }) - 1;
  }
}

export function readShared(elf: ElfFile): ObjectFile {
  const loaded = readSections(elf);
  if (loaded.sections.length === 0) elf.malformed('it has nothing to load');
  const dynamic = readSymbols(elf, SectionType.dynamicSymbols, loaded);
  const key = ({ name, section, value }: ObjectSymbol) => `${section} ${value} ${name}`;
  const exported = new Set(dynamic.map(key));
  const others = readSymbols(elf, SectionType.symbols, loaded).filter((each) => !exported.has(key(each)));
  const symbols = [...dynamic, ...others];

  const relocator = new DynamicRelocator(elf, loaded, symbols);
  for (const table of elf.headers.filter((header) => header.flags & SectionFlag.alloc)) {
    if (table.type === SectionType.relr) for (const entry of readPackedEntries(elf, table)) relocator.add(entry);
    if (!isRelocationTable(table)) continue;
    for (const entry of readRelocationEntries(elf, table, dynamic.length)) relocator.add(entry);
  }
  const needsStartUp = hasStartUpCode(elf, dynamic);
  return { name: elf.name, bits: elf.bits, sections: loaded.sections, symbols, needsStartUp };
}
