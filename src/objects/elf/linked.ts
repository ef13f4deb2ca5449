import { lastAtOrBefore } from '../locate.ts';
import { namelessSymbol, noSymbol, type ObjectFile, type ObjectSymbol, type Relocation } from '../object.ts';
import { type DebugFileFinder, separateSymbols } from './debug-file.ts';
import { type ElfFile, SectionFlag, type SectionHeader, SectionType } from './file.ts';
import { readAndroidEntries, readRelrEntries } from './packed.ts';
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

const [DT_INIT, DT_SONAME] = [12, 14];

/** Empty for a section that holds no relocations. */
function dynamicEntries(elf: ElfFile, table: SectionHeader, symbolCount: number): RelocationEntry[] {
  switch (table.type) {
    case SectionType.relr:
    case SectionType.androidRelr:
      return readRelrEntries(elf, table);
    case SectionType.androidRel:
    case SectionType.androidRela:
      return readAndroidEntries(elf, table, symbolCount);
    default:
      return isRelocationTable(table) ? readRelocationEntries(elf, table, symbolCount) : [];
  }
}

/** What would run before a caller's first call, beyond the stubs that GCC links into everything. */
function startUpOf(elf: ElfFile, symbols: ObjectSymbol[]): Pick<ObjectFile, 'needsStartUp' | 'startUp'> {
  const dynamic = elf.typed(SectionType.dynamic);
  const entryOf = (tag: number): number | undefined => {
    const entry = dynamic && elf.entries(dynamic, 2 * elf.wordSize).find((at) => elf.word(at) === tag);
    return entry && elf.word(entry + elf.wordSize);
  };
  const [init, soName] = [entryOf(DT_INIT), entryOf(DT_SONAME)];
  // The C library starts up hand in hand with the dynamic loader.
  if (dynamic && soName && /^libc\.(so|musl)/.test(elf.string(elf.header(dynamic.link), soName)))
    return { needsStartUp: true, startUp: 'needless' };
  const needsStartUp = elf.isFixed || (elf.word(24) !== 0 && elf.named('.interp') !== undefined);
  if (init !== undefined && init !== elf.named('.init')?.address) return { needsStartUp, startUp: 'hidden' };
  const constructors = (elf.typed(SectionType.initArray)?.size ?? 0) / elf.wordSize;
  const stubs = symbols.some((symbol) => symbol.name === '_ITM_registerTMCloneTable') ? 1 : 0;
  const hasAny = constructors > stubs || elf.named('.ctors') || elf.named('.preinit_array');
  return { needsStartUp, ...(!hasAny && { startUp: 'needless' }) };
}

/** Turns dynamic relocations into plain ones, adding the nameless symbols that they need. */
class DynamicRelocator {
  private readonly elf: ElfFile;
  private readonly loaded: LoadedSections;
  private readonly symbols: ObjectSymbol[];
  /** The sections that have an address of their own, and the thread-local start values. */
  private readonly byAddress: (SectionHeader & { section: number })[];
  private readonly loadAddress: number;
  private readonly threadStart: number;

  constructor(elf: ElfFile, loaded: LoadedSections, symbols: ObjectSymbol[]) {
    this.elf = elf;
    this.loaded = loaded;
    this.symbols = symbols;
    this.byAddress = loaded.headers
      .map((header, section) => ({ ...header, section }))
      .filter(({ flags, type }) => !(flags & SectionFlag.tls && type === SectionType.noBits))
      .sort((a, b) => a.address - b.address);
    this.loadAddress = this.addSymbol(0, 0);
    const thread = loaded.sections.findIndex(({ kind }) => kind === 'thread');
    this.threadStart = thread < 0 ? 0 : this.addSymbol(thread, loaded.headers[thread].address);
  }

  add(entry: RelocationEntry): void {
    const index = this.sectionAt(entry.place);
    // Unwind tables are not loaded.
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
    const meaning = meaningOf(elf.bits, entry.type) ?? { kind: 'unsupported', size: elf.wordSize };
    const { size } = meaning;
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
        return {
          offset,
          ...meaning,
          symbol: meaning.isThreadOffset ? entry.symbol || this.threadStart : entry.symbol,
          addend,
        };
    }
  }

  private sectionAt(address: number): number | undefined {
    const header = this.byAddress[lastAtOrBefore(this.byAddress, address, (each) => each.address)];
    return header && address < header.address + header.size ? header.section : undefined;
  }

  private addSymbol(section: number, address: number, indirect = false): number {
    const value = address - this.loaded.headers[section].address;
    return this.symbols.push({ ...namelessSymbol(section, value), indirect }) - 1;
  }
}

export function readLinked(elf: ElfFile, findDebugFile?: DebugFileFinder): ObjectFile {
  const loaded = readSections(elf);
  // A static executable has no dynamic symbols, but its relocations name the first.
  const dynamic = [noSymbol(), ...readSymbols(elf, SectionType.dynamicSymbols, loaded).slice(1)];
  const own = readSymbols(elf, SectionType.symbols, loaded);
  const all = own.length === 0 && findDebugFile ? separateSymbols(elf, loaded, findDebugFile) : own;
  const key = ({ name, section, value }: ObjectSymbol) => `${section} ${value} ${name}`;
  const exported = new Set(dynamic.map(key));
  const symbols = [...dynamic, ...all.filter((each) => !exported.has(key(each)))];

  const relocator = new DynamicRelocator(elf, loaded, symbols);
  for (const table of elf.headers.filter((header) => header.flags & SectionFlag.alloc)) {
    for (const entry of dynamicEntries(elf, table, dynamic.length)) relocator.add(entry);
  }
  const { name, bits, isFixed } = elf;
  return { name, bits, sections: loaded.sections, symbols, ...startUpOf(elf, dynamic), ...(isFixed && { isFixed }) };
}
