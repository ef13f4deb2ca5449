import { unpackedContents } from './compressed.ts';
import { Cursor } from './cursor.ts';
import { type ElfFile, type SectionHeader, SectionType } from './file.ts';
import { isRelocationTable, type RelocationEntry, readRelocationEntries } from './relocations.ts';
import { readSymbolEntries, type SymbolEntry } from './symbols.ts';

/** Reads a DWARF section of a relocatable object, whose fields may refer to other sections. */
export class DebugCursor extends Cursor {
  private readonly elf: ElfFile;
  private readonly symbols: SymbolEntry[];
  private readonly relocations: Map<number, RelocationEntry>;
  private readonly stringTables = new Map<number, Uint8Array>();

  constructor(elf: ElfFile, header: SectionHeader) {
    super(elf, header, unpackedContents(elf, header));
    this.elf = elf;
    const symbolTable = elf.typed(SectionType.symbols);
    this.symbols = symbolTable ? readSymbolEntries(elf, symbolTable) : [];
    const table = elf.headers.find((each) => isRelocationTable(each) && each.info === header.index);
    const entries = table ? readRelocationEntries(elf, table, this.symbols.length) : [];
    this.relocations = new Map(entries.map((entry) => [entry.place, entry]));
  }

  /** A field that a relocation may turn into an offset in some section, given by its ELF index. */
  reference(size: number): { section: number; offset: number } {
    const relocation = this.relocations.get(this.position);
    const stored = this.unsigned(size);
    if (!relocation) return { section: 0, offset: stored };
    const { section, value } = this.symbols[relocation.symbol];
    return { section, offset: value + (relocation.addend ?? stored) };
  }

  override offset(size: number): number {
    return this.reference(size).offset;
  }

  /** A string that lives in another section. */
  referencedString(): string {
    const { section, offset } = this.reference(this.offsetSize);
    const strings = this.stringTables.get(section) ?? unpackedContents(this.elf, this.elf.header(section));
    this.stringTables.set(section, strings);
    return this.elf.stringIn(strings, offset);
  }
}
