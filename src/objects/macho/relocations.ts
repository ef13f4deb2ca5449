import { BinaryFile } from '../binary-file.ts';
import { namelessSymbol, noSymbol, type ObjectSymbol, type Relocation, undefinedSymbol } from '../object.ts';
import { Command, type MachOFile, type SectionHeader } from './file.ts';

/** What each type computes. A subtraction takes two entries: `minus` comes first on x86-64, and second on i386. */
type Role = 'plain' | 'got' | 'minus' | 'difference';
const ROLES: Record<number, (Role | undefined)[]> = {
  32: ['plain', 'minus', 'difference', undefined, 'difference'],
  64: ['plain', 'plain', 'plain', 'got', 'got', 'minus', 'plain', 'plain', 'plain'],
};

const [POINTERS, STUBS] = [6, 8];
const LOCAL_POINTER = 0x8000_0000;

/** A symbol, and the part of the stored bytes that is only its address in the object. */
interface Reference {
  symbol: number;
  included: number;
}

interface Entry extends Reference {
  offset: number;
  size: Relocation['size'];
  role: Role | undefined;
  isRelative: boolean;
  isByName: boolean;
}

/** Turns Mach-O's relocations into plain ones, adding the nameless symbols that they need. */
export class Relocator {
  private readonly file: MachOFile;
  private readonly symbols: ObjectSymbol[];
  private readonly symbolCount: number;
  private readonly indexOf: Map<SectionHeader, number>;
  private readonly zero: number;

  constructor(file: MachOFile, symbols: ObjectSymbol[], indexOf: Map<SectionHeader, number>) {
    this.file = file;
    this.symbols = symbols;
    this.indexOf = indexOf;
    this.symbolCount = symbols.length;
    // Section n's symbol is then at `zero + n`.
    this.zero = symbols.push(noSymbol()) - 1;
    for (const header of file.headers) {
      const section = indexOf.get(header);
      symbols.push(section === undefined ? undefinedSymbol('', 'local') : namelessSymbol(section));
    }
  }

  read(header: SectionHeader, bytes: Uint8Array): Relocation[] {
    const contents = new BinaryFile(bytes, this.file.name, 'Mach-O');
    if (header.type === POINTERS || header.type === STUBS) return this.readPointers(header, contents);
    const entries = this.file.table(header.relocationsAt, header.relocationCount, 8).map((at) => this.readEntry(at));
    const relocations: Relocation[] = [];
    for (let i = 0; i < entries.length; i++) {
      const first = entries[i];
      if (first.offset + first.size > bytes.length) this.file.malformed(`a relocation lies outside ${header.name}`);
      const stored = contents.signed(first.offset, first.size);
      if (first.role !== 'minus' && first.role !== 'difference') {
        relocations.push(this.convert(first, stored, header));
        continue;
      }
      const second = entries[++i] ?? this.file.malformed('a relocation lacks its second half');
      const [plus, minus] = first.role === 'minus' ? [second, first] : [first, second];
      relocations.push(this.subtract(first, plus, minus, stored, header));
    }
    return relocations;
  }

  private named(symbol: number): Reference {
    if (symbol >= this.symbolCount) this.file.malformed(`a relocation names symbol ${symbol}, which does not exist`);
    return { symbol, included: 0 };
  }

  /** Sections count from 1, and 0 stands for a plain number. */
  private inSection(number: number): Reference {
    if (number > this.file.headers.length) this.file.malformed(`there is no section ${number}`);
    return { symbol: this.zero + number, included: this.file.headers[number - 1]?.address ?? 0 };
  }

  private atAddress(address: number): Reference {
    const { headers } = this.file;
    const inside = headers.findIndex((each) => each.address <= address && address < each.address + each.size);
    return this.inSection(
      1 + (inside >= 0 ? inside : headers.findIndex((each) => each.address + each.size === address)),
    );
  }

  private readEntry(at: number): Entry {
    const { file } = this;
    const [first, second] = [file.unsigned(at, 4), file.unsigned(at + 4, 4)];
    const sizeOf = (power: number) => (1 << (power & 3)) as Relocation['size'];
    const roles = ROLES[file.bits];
    // On i386, a "scattered" entry gives its target's address instead of a symbol or a section.
    if (file.bits === 32 && first >>> 31) {
      const fields = { offset: first & 0xff_ffff, size: sizeOf(first >>> 28), role: roles[(first >>> 24) & 15] };
      return { ...fields, ...this.atAddress(second), isRelative: Boolean((first >>> 30) & 1), isByName: false };
    }
    const [target, isByName] = [second & 0xff_ffff, Boolean((second >>> 27) & 1)];
    const fields = { offset: first, size: sizeOf(second >>> 25), role: roles[second >>> 28] };
    const reference = isByName ? this.named(target) : this.inSection(target);
    return { ...fields, ...reference, isRelative: Boolean((second >>> 24) & 1), isByName };
  }

  private convert(entry: Entry, stored: number, header: SectionHeader): Relocation {
    const { offset, size, symbol, role } = entry;
    if (!role) return { offset, size, kind: 'unsupported', symbol, addend: 0 };
    if (!entry.isRelative) return { offset, size, kind: 'absolute', symbol, addend: stored - entry.included };
    // The bytes hold the distance from the end of the field, except where x86-64 names a symbol.
    const bias = this.file.bits === 64 && entry.isByName ? -size : header.address + offset;
    const kind = role === 'got' ? 'got-relative' : 'relative';
    return { offset, size, kind, symbol, addend: stored - entry.included + bias };
  }

  /** A difference can be linked if it is a constant, or if what it subtracts moves along with the place. */
  private subtract(
    { offset, size }: Entry,
    plus: Reference,
    minus: Reference,
    stored: number,
    header: SectionHeader,
  ): Relocation {
    const [to, from] = [this.symbols[plus.symbol], this.symbols[minus.symbol]];
    const addend = stored - plus.included + minus.included - from.value;
    if (from.section === this.indexOf.get(header)) {
      return { offset, size, kind: 'relative', symbol: plus.symbol, addend: addend + offset };
    }
    const isConstant = to.section === from.section && to.section !== 'undefined';
    if (isConstant) return { offset, size, kind: 'absolute', symbol: this.zero, addend: addend + to.value };
    return { offset, size, kind: 'unsupported', symbol: plus.symbol, addend: 0 };
  }

  /** i386 code reaches other files through pointers and stubs that have no relocations, but a table of their own. */
  private readPointers(header: SectionHeader, contents: BinaryFile): Relocation[] {
    const { file } = this;
    const size = file.wordSize;
    const command = file.command(Command.dynamicSymbols) ?? file.malformed('its indirect symbols are missing');
    const table = file.unsigned(command + 56, 4) + 4 * header.firstIndirect;
    return Array.from({ length: Math.floor(header.size / size) }, (_, index): Relocation => {
      const offset = index * size;
      if (header.type === STUBS) return { offset, size, kind: 'unsupported', symbol: this.zero, addend: 0 };
      const target = file.unsigned(table + 4 * index, 4);
      if (!(target & LOCAL_POINTER))
        return { offset, size, kind: 'absolute', symbol: this.named(target).symbol, addend: 0 };
      const address = contents.unsigned(offset, size);
      const { symbol, included } = this.atAddress(address);
      return { offset, size, kind: 'absolute', symbol, addend: address - included };
    });
  }
}
