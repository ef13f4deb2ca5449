import type { Bits } from '../../x86/registers.ts';
import { BinaryFile } from '../binary-file.ts';

export const SectionType = {
  content: 1,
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
  crel: 0x4000_0014,
  androidRel: 0x6000_0001,
  androidRela: 0x6000_0002,
  androidRelr: 0x6fff_ff00,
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

/** An x86 ELF file's headers. */
export class ElfFile extends BinaryFile {
  readonly bits: Bits;
  /** The size of an address in bytes. */
  readonly wordSize: 4 | 8;
  /** A shared object or an executable, whose sections have their places already. */
  readonly isLinked: boolean;
  /** An executable that is not position-independent. */
  readonly isFixed: boolean;
  readonly headers: SectionHeader[];

  constructor(bytes: Uint8Array, name: string) {
    super(bytes, name, 'ELF');
    this.bits = this.readMode();
    this.wordSize = this.bits === 64 ? 8 : 4;
    const type = this.unsigned(16, 2);
    if (type < RELOCATABLE || type > SHARED) this.refuse('this ELF file is no object, shared object or executable');
    this.isLinked = type !== RELOCATABLE;
    this.isFixed = type === EXECUTABLE;
    this.headers = this.readSectionHeaders();
  }

  word(offset: number): number {
    return this.unsigned(offset, this.wordSize);
  }

  header(index: number): SectionHeader {
    return this.headers[index] ?? this.malformed(`there is no section ${index}`);
  }

  named(name: string): SectionHeader | undefined {
    return this.headers.find((each) => each.name === name);
  }

  typed(type: number): SectionHeader | undefined {
    return this.headers.find((each) => each.type === type);
  }

  contents({ offset, size }: SectionHeader): Uint8Array {
    return this.slice(offset, size);
  }

  /** The file offset of each entry in a table. */
  entries(table: SectionHeader, entrySize: number): number[] {
    if (table.size % entrySize !== 0) this.malformed(`${table.name} ends in the middle of an entry`);
    return this.table(table.offset, table.size / entrySize, entrySize);
  }

  string(table: SectionHeader, offset: number): string {
    return this.stringIn(this.contents(table), offset);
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
