import { namelessSymbol, type ObjectFile, type ObjectSymbol, type Section, undefinedSymbol } from '../object.ts';
import { MAX_IMAGE_SIZE } from '../program.ts';
import { isLoaded, kindOf, type SectionHeader } from './file.ts';
import { Directory, loadedSize, PeFile } from './pe-file.ts';
import { readSymbols } from './symbols.ts';

const PAGE_SIZE = 0x1000;
/** The size of the pointer that each type of base relocation moves. Type 0 is padding. */
const POINTER_SIZES: Record<number, 4 | 8> = { 3: 4, 10: 8 };

/** For each list of imported libraries: the size of an entry, and its fields for the names and for the pointers. */
const IMPORT_LISTS = [
  { directory: Directory.imports, entrySize: 20, library: 12, names: 0, pointers: 16 },
  { directory: Directory.delayedImports, entrySize: 32, library: 4, names: 16, pointers: 12 },
];

class PeReader {
  private readonly file: PeFile;
  private readonly indexOf: Map<SectionHeader, number>;
  private readonly sections: Section[];
  private readonly symbols: ObjectSymbol[] = [];

  constructor(file: PeFile) {
    const headers = file.headers.filter(isLoaded);
    if (headers.length === 0) file.malformed('it has nothing to load');
    if (headers.reduce((sum, each) => sum + loadedSize(each), 0) > MAX_IMAGE_SIZE) {
      file.refuse(`its code and data exceed the limit of ${MAX_IMAGE_SIZE >> 20} MiB`);
    }
    this.file = file;
    this.indexOf = new Map(headers.map((header, index) => [header, index]));
    this.sections = headers.map((header) => this.toSection(header));
  }

  read(): ObjectFile {
    const { file, sections, symbols } = this;
    const exported = this.readExports();
    this.readBaseRelocations();
    const imported = new Set(IMPORT_LISTS.flatMap((list) => this.readImports(list, exported)));
    // MinGW leaves a symbol table in. What it has for an imported function is only a jump to it.
    for (const symbol of readSymbols(file, [...sections], this.indexOf)) {
      const isKnown = [symbol.name, symbol.name.replace(/^_/, '')].some(
        (name) => exported.has(name) || imported.has(name),
      );
      if (isKnown || typeof symbol.section !== 'number' || symbol.section >= sections.length) continue;
      symbols.push(exported.size > 0 ? { ...symbol, binding: 'local' } : symbol);
    }
    return {
      ...file.basics,
      sections,
      symbols,
      ...(file.hasEntryPoint && { startUp: 'hidden' }),
      ...(file.isFixed && { isFixed: true }),
    };
  }

  private toSection(header: SectionHeader): Section {
    const { file } = this;
    const bytes = new Uint8Array(loadedSize(header));
    bytes.set(file.slice(header.offset, Math.min(header.storedSize, bytes.length)));
    const loadOffset = header.address + (file.isFixed ? file.preferredBase : 0);
    return {
      name: header.name,
      kind: kindOf(header),
      alignment: PAGE_SIZE,
      bytes,
      relocations: [],
      lines: [],
      loadOffset,
    };
  }

  private placeOf(address: number): { section: number; value: number } | undefined {
    const header = this.file.sectionAt(address);
    const section = header && this.indexOf.get(header);
    return header && section !== undefined ? { section, value: address - header.address } : undefined;
  }

  private addPointer(address: number, size: 4 | 8, symbol: number, addend: number): void {
    const place = this.placeOf(address);
    if (!place) return;
    const { bytes, name, relocations } = this.sections[place.section];
    if (place.value + size > bytes.length) this.file.malformed(`a relocation lies outside ${name}`);
    relocations.push({ offset: place.value, size, kind: 'absolute', symbol, addend });
  }

  private readExports(): Set<string> {
    const { file } = this;
    const directory = file.directory(Directory.exports);
    const field = (offset: number) => (directory ? file.unsigned(file.offsetOf(directory.address) + offset, 4) : 0);
    const names = new Set<string>();
    if (!directory || field(24) === 0) return names;
    const [addresses, nameList, ordinals] = [28, 32, 36].map((offset) => file.offsetOf(field(offset)));
    for (const [index, at] of file.table(nameList, field(24), 4).entries()) {
      const address = file.unsigned(addresses + 4 * file.unsigned(ordinals + 2 * index, 2), 4);
      const place = this.placeOf(address);
      // Such an export is only the name of a function in another DLL.
      const isForwarded = address >= directory.address && address < directory.address + directory.size;
      if (!place || isForwarded) continue;
      const name = file.stringAt(file.unsigned(at, 4));
      names.add(name);
      this.symbols.push({ name, ...place, size: 0, binding: 'global' });
    }
    return names;
  }

  /** Blocks, each with a page's address, its own size, and an entry for each pointer in that page. */
  private readBaseRelocations(): void {
    const { file } = this;
    const directory = file.directory(Directory.relocations);
    if (!directory || file.isFixed) return;
    const base = this.symbols.push(namelessSymbol(0, -(this.sections[0].loadOffset as number))) - 1;
    const start = file.offsetOf(directory.address);
    for (let block = start, size = 0; block < start + directory.size; block += size) {
      size = file.unsigned(block + 4, 4);
      if (size < 8) file.malformed('a block of relocations is too short');
      for (const at of file.table(block + 8, (size - 8) >>> 1, 2)) {
        const [type, address] = [file.unsigned(at, 2) >> 12, file.unsigned(block, 4) + (file.unsigned(at, 2) & 0xfff)];
        if (type === 0) continue;
        const width = POINTER_SIZES[type] ?? file.malformed(`it has a relocation of type ${type}`);
        this.addPointer(address, width, base, file.unsigned(file.offsetOf(address), width) - file.preferredBase);
      }
    }
  }

  /** Points each import's slot at an undefined symbol, and returns their names. */
  private readImports(list: (typeof IMPORT_LISTS)[number], exported: Set<string>): string[] {
    const { file } = this;
    const directory = file.directory(list.directory);
    const word = file.wordSize;
    return (directory ? [...file.entriesUntilZero(directory.address, list.entrySize, list.library)] : []).flatMap(
      (at) => {
        const [library, names, pointers] = [list.library, list.names, list.pointers].map((field) =>
          file.unsigned(at + field, 4),
        );
        return [...file.entriesUntilZero(names || pointers, word)].map((entry, index) => {
          const isNumbered = file.signed(entry, word) < 0;
          const name = isNumbered ? `#${file.unsigned(entry, 2)}` : file.stringAt(file.unsigned(entry, 4) + 2);
          // An import must not be taken for this file's own function of that name.
          const distinct = isNumbered || exported.has(name) ? `${file.stringAt(library)}!${name}` : name;
          this.addPointer(pointers + index * word, word, this.symbols.push(undefinedSymbol(distinct)) - 1, 0);
          return name;
        });
      },
    );
  }
}

export const readPe = (bytes: Uint8Array, name: string): ObjectFile => new PeReader(new PeFile(bytes, name)).read();
