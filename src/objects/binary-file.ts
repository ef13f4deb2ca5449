import { InputError } from '../errors.ts';
import { decodeName } from './format.ts';
import { MAX_IMAGE_SIZE } from './program.ts';

let zeros = new Uint8Array(0);

/** The bytes of an untrusted file, with little-endian reads that cannot leave it. */
export class BinaryFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  private readonly format: string;
  private readonly view: DataView;
  /** Names and tables may overlap, so a small file could otherwise spell out gigabytes of them. */
  private budget: number;

  constructor(bytes: Uint8Array, name: string, format: string) {
    this.name = name;
    this.bytes = bytes;
    this.format = format;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.budget = 16 * bytes.length;
  }

  refuse(reason: string): never {
    throw new InputError(reason, { file: this.name });
  }

  malformed(what: string): never {
    this.refuse(`malformed ${this.format} file: ${what}`);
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

  bigEndian(offset: number, size: number): number {
    return this.slice(offset, size).reduce((sum, byte) => sum * 256 + byte, 0);
  }

  /** A view, which must not be written. */
  slice(offset: number, size: number): Uint8Array {
    this.require(offset, size);
    return new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + offset, size);
  }

  /** The offset of each entry in a table. */
  table(offset: number, count: number, entrySize: number): number[] {
    if (count === 0) return [];
    this.require(offset, count * entrySize);
    this.spend(count * entrySize);
    return Array.from({ length: count }, (_, index) => offset + index * entrySize);
  }

  /** The name that starts at an offset in a string table. */
  stringIn(strings: Uint8Array, offset: number): string {
    const end = offset < 0 ? -1 : strings.indexOf(0, offset);
    if (end < 0) this.malformed('a name lies outside its string table');
    this.spend(end - offset);
    return end === offset ? '' : decodeName(strings.subarray(offset, end));
  }

  /** A name in a field of a fixed size, padded with zeros. */
  paddedString(offset: number, size: number): string {
    const field = this.slice(offset, size);
    return decodeName(field.includes(0) ? field.subarray(0, field.indexOf(0)) : field);
  }

  /** Every zero-filled section is a view of one buffer, so no number of them can exhaust memory. */
  zeroBytes(name: string, size: number): Uint8Array {
    if (size < 0 || size > MAX_IMAGE_SIZE)
      this.refuse(`${name} is larger than the limit of ${MAX_IMAGE_SIZE >> 20} MiB`);
    if (size > zeros.length) zeros = new Uint8Array(Math.min(2 * size, MAX_IMAGE_SIZE));
    return zeros.subarray(0, size);
  }

  checkedAlignment(name: string, alignment: number): number {
    if (alignment < 0 || alignment > MAX_IMAGE_SIZE || (alignment & (alignment - 1)) !== 0) {
      this.malformed(`${name} has an alignment of ${alignment}`);
    }
    return Math.max(alignment, 1);
  }

  protected require(offset: number, size: number): void {
    if (!(offset >= 0 && size >= 0 && offset + size <= this.bytes.length)) {
      this.refuse(`the file is cut off or corrupt: it refers to data past its ${this.bytes.length} bytes`);
    }
  }

  private spend(size: number): void {
    this.budget -= size;
    if (this.budget < 0) this.malformed('its names or tables overlap beyond reason');
  }
}
