import { BinaryFile } from '../binary-file.ts';
import type { ElfFile, SectionHeader } from './file.ts';

const MAX_VARIABLE_SIZE = 10;

/** Reads the fields of one section, one after another. */
export class Cursor {
  position = 0;
  readonly size: number;
  private readonly section: BinaryFile;
  private readonly name: string;

  constructor(elf: ElfFile, header: SectionHeader, contents = elf.contents(header)) {
    this.section = new BinaryFile(contents, elf.name, 'ELF');
    this.name = header.name;
    this.size = contents.length;
  }

  /** Moves on, and returns the offset of what was passed. */
  skip(size: number): number {
    if (!(this.position + size <= this.size)) this.section.malformed(`${this.name} ends too soon`);
    this.position += size;
    return this.position - size;
  }

  bytes(size: number): Uint8Array {
    return this.section.slice(this.skip(size), size);
  }

  unsigned(size: number): number {
    return this.section.unsigned(this.skip(size), size);
  }

  signedByte(): number {
    return this.section.signed(this.skip(1), 1);
  }

  /** LEB128: seven bits a byte, least significant first. */
  variable(signed = false): number {
    let value = 0n;
    for (let size = 1; size <= MAX_VARIABLE_SIZE; size++) {
      const byte = this.unsigned(1);
      value |= BigInt(byte & 0x7f) << BigInt(7 * (size - 1));
      if (byte < 0x80) return Number(signed ? BigInt.asIntN(7 * size, value) : value);
    }
    this.section.malformed(`${this.name} holds a number that is too long`);
  }

  string(): string {
    const start = this.position;
    while (this.unsigned(1) !== 0);
    return this.section.stringIn(this.section.bytes, start);
  }
}
