import { type ElfFile, type SectionHeader, SectionType } from './file.ts';
import { isRelocationTable, type RelocationEntry, readRelocationEntries } from './relocations.ts';
import { readSymbolEntries, type SymbolEntry } from './symbols.ts';

/** Reads DWARF's encodings, one after another, from a section of a relocatable object. */
export class DebugCursor {
  position = 0;
  private readonly elf: ElfFile;
  private readonly header: SectionHeader;
  private readonly symbols: SymbolEntry[];
  private readonly relocations: Map<number, RelocationEntry>;

  constructor(elf: ElfFile, header: SectionHeader) {
    this.elf = elf;
    this.header = header;
    const symbolTable = elf.headers.find((each) => each.type === SectionType.symbols);
    this.symbols = symbolTable ? readSymbolEntries(elf, symbolTable) : [];
    const table = elf.headers.find((each) => isRelocationTable(each) && each.info === header.index);
    const entries = table ? readRelocationEntries(elf, table, this.symbols.length) : [];
    this.relocations = new Map(entries.map((entry) => [entry.place, entry]));
  }

  /** Moves on, and returns the file offset of what was passed. */
  skip(size: number): number {
    if (!(this.position + size <= this.header.size)) this.elf.malformed(`${this.header.name} ends too soon`);
    this.position += size;
    return this.header.offset + this.position - size;
  }

  unsigned(size: number): number {
    return this.elf.unsigned(this.skip(size), size);
  }

  signedByte(): number {
    return this.elf.signed(this.skip(1), 1);
  }

  /** LEB128: seven bits a byte, least significant first. */
  variable(signed = false): number {
    let [value, scale, byte] = [0, 1, 0x80];
    for (; byte & 0x80; scale *= 128) {
      byte = this.unsigned(1);
      value += (byte & 0x7f) * scale;
    }
    return signed && byte & 0x40 ? value - scale : value;
  }

  string(): string {
    const start = this.position;
    while (this.unsigned(1) !== 0);
    return this.elf.string(this.header, start);
  }

  /** A field that a relocation may turn into an offset in some section, given by its ELF index. */
  reference(size: number): { section: number; offset: number } {
    const relocation = this.relocations.get(this.position);
    const stored = this.unsigned(size);
    if (!relocation) return { section: 0, offset: stored };
    const { section, value } = this.symbols[relocation.symbol];
    return { section, offset: value + (relocation.addend ?? stored) };
  }

  /** A string that lives in another section. */
  referencedString(): string {
    const { section, offset } = this.reference(4);
    return this.elf.string(this.elf.header(section), offset);
  }
}
