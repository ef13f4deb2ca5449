import type { BinaryFile } from './binary-file.ts';

const MAX_VARIABLE_SIZE = 10;

/** Reads the fields of one section, one after another. */
export class SectionCursor {
  position = 0;
  /** In the DWARF unit in hand. */
  offsetSize: 4 | 8 = 4;
  readonly size: number;
  private readonly section: BinaryFile;
  private readonly name: string;

  constructor(section: BinaryFile, name: string) {
    this.section = section;
    this.name = name;
    this.size = section.bytes.length;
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

  /** A field that holds an offset in another section. */
  offset(size: number): number {
    return this.unsigned(size);
  }

  /** Reads the length that opens a DWARF unit, which also tells DWARF64. Gives the unit's end. */
  unitEnd(): number {
    const short = this.unsigned(4);
    this.offsetSize = short === 0xffff_ffff ? 8 : 4;
    return (this.offsetSize === 8 ? this.unsigned(8) : short) + this.position;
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
