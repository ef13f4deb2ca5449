import { InputError } from '../../errors.ts';
import type { Bits } from '../../x86/registers.ts';
import { decodeName } from '../format.ts';

export const SectionType = {
  symbols: 2,
  rela: 4,
  dynamic: 6,
  note: 7,
  noBits: 8,
  rel: 9,
  dynamicSymbols: 11,
  initArray: 14,
  symbolSections: 18,
  relr: 19,
  versions: 0x6fff_ffff,
} as const;

export const SectionFlag = { write: 1, alloc: 2, execute: 4, tls: 0x400, compressed: 0x800 } as const;

/** In place of a section index that does not fit in 16 bits. */
export const EXTENDED_INDEX = 0xffff;

export interface SectionHeader {
  index: number;
  name: string;
  type: number;
  flags: number;
  address: number;
  offset: number;
  size: number;
  link: number;
  info: number;
  alignment: number;
}

const MACHINES: Record<number, string> = {
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC',
  22: 's390',
  40: 'ARM',
  183: 'ARM (AArch64)',
  243: 'RISC-V',
  258: 'LoongArch',
};
const [I386, X86_64] = [3, 62];
const [RELOCATABLE, EXECUTABLE, SHARED] = [1, 2, 3];

/** An x86 ELF file's headers, and reads that cannot leave the file. */
export class ElfFile {
  readonly name: string;
  readonly bits: Bits;
  /** The size of an address in bytes. */
  readonly wordSize: 4 | 8;
  readonly isShared: boolean;
  readonly headers: SectionHeader[];
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  /** Names may overlap, so a small file could otherwise spell out gigabytes of them. */
  private nameBudget: number;

  constructor(bytes: Uint8Array, name: string) {
    this.name = name;
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.nameBudget = 16 * bytes.length;
    this.bits = this.readMode();
    this.wordSize = this.bits === 64 ? 8 : 4;
    const type = this.unsigned(16, 2);
    if (type === EXECUTABLE) this.refuse('this executable has fixed addresses; give its objects, or link it with -pie');
    if (type !== RELOCATABLE && type !== SHARED) this.refuse('this ELF file is neither an object nor a shared object');
    this.isShared = type === SHARED;
    this.headers = this.readSectionHeaders();
  }

  refuse(reason: string): never {
    throw new InputError(reason, { file: this.name });
  }

  malformed(what: string): never {
    this.refuse(`malformed ELF file: ${what}`);
  }

  unsigned(offset: number, size: number): number {
    this.require(offset, size);
    if (size === 1) return this.bytes[offset];
    if (size === 2) return this.view.getUint16(offset, true);
    const low = this.view.getUint32(offset, true);
    return size === 4 ? low : low + this.view.getUint32(offset + 4, true) * 2 ** 32;
  }

  signed(offset: number, size: number): number {
    if (size === 8) return this.unsigned(offset, 4) + this.signed(offset + 4, 4) * 2 ** 32;
    const unused = 32 - 8 * size;
    return (this.unsigned(offset, size) << unused) >> unused;
  }

  word(offset: number): number {
    return this.unsigned(offset, this.wordSize);
  }

  header(index: number): SectionHeader {
    return this.headers[index] ?? this.malformed(`there is no section ${index}`);
  }

  contents({ offset, size }: SectionHeader): Uint8Array {
    this.require(offset, size);
    return new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + offset, size);
  }

  /** The file offset of each entry in a table. */
  entries(table: SectionHeader, entrySize: number): number[] {
    if (table.size % entrySize !== 0) this.malformed(`${table.name} ends in the middle of an entry`);
    this.require(table.offset, table.size);
    return Array.from({ length: table.size / entrySize }, (_, index) => table.offset + index * entrySize);
  }

  string(table: SectionHeader, offset: number): string {
    const strings = this.contents(table);
    const end = strings.indexOf(0, offset);
    if (end < 0) this.malformed('a name lies outside its string table');
    this.nameBudget -= end - offset;
    if (this.nameBudget < 0) this.malformed('its names overlap beyond reason');
    return end === offset ? '' : decodeName(strings.subarray(offset, end));
  }

  private require(offset: number, size: number): void {
    if (offset < 0 || offset + size > this.bytes.length) {
      this.refuse(`the file is cut off or corrupt: it refers to data past its ${this.bytes.length} bytes`);
    }
  }

  private readMode(): Bits {
    const [elfClass, byteOrder, machine] = [this.unsigned(4, 1), this.unsigned(5, 1), this.unsigned(18, 2)];
    if (byteOrder === 2) this.refuse('this is a big-endian ELF file, not x86 code');
    if (byteOrder !== 1) this.malformed('its byte order is unknown');
    if (machine !== I386 && machine !== X86_64) {
      this.refuse(`this is code for ${MACHINES[machine] ?? `ELF machine ${machine}`}, not x86`);
    }
    if (machine === X86_64 && elfClass === 1) this.refuse('this is x32 code (32-bit pointers), which is not supported');
    if (elfClass !== (machine === I386 ? 1 : 2)) this.malformed('its class does not suit its machine');
    return machine === I386 ? 32 : 64;
  }

  private readSectionHeaders(): SectionHeader[] {
    const word = this.wordSize;
    const table = this.word(24 + 2 * word);
    const [entrySize, shortCount, shortNames] = [34, 36, 38].map((at) => this.unsigned(at + 3 * word, 2));
    if (table === 0) this.refuse('this ELF file has no section headers; give a copy that still has them');
    if (entrySize !== 16 + 6 * word) this.malformed('its section headers have the wrong size');

    // The first header holds whichever of the two numbers outgrew its field.
    const first = this.readSectionHeader(table, 0);
    const count = shortCount || first.size;
    this.require(table, count * entrySize);
    const headers = Array.from({ length: count }, (_, i) => this.readSectionHeader(table + i * entrySize, i));
    const names = headers[shortNames === EXTENDED_INDEX ? first.link : shortNames];
    if (!names) this.malformed('its section names are missing');

    let stored = 0;
    for (const header of headers.slice(1)) {
      header.name = this.string(names, this.unsigned(table + header.index * entrySize, 4));
      if (header.type === SectionType.noBits) continue;
      this.require(header.offset, header.size);
      stored += header.size;
    }
    if (stored > this.bytes.length) this.malformed('its sections overlap');
    return headers;
  }

  private readSectionHeader(at: number, index: number): SectionHeader {
    const word = this.wordSize;
    return {
      index,
      name: '',
      type: index === 0 ? 0 : this.unsigned(at + 4, 4),
      flags: index === 0 ? 0 : this.unsigned(at + 8, 4),
      address: this.word(at + 8 + word),
      offset: this.word(at + 8 + 2 * word),
      size: this.word(at + 8 + 3 * word),
      link: this.unsigned(at + 8 + 4 * word, 4),
      info: this.unsigned(at + 12 + 4 * word, 4),
      alignment: this.word(at + 16 + 4 * word),
    };
  }
}
