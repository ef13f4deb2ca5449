import { BinaryFile } from '../binary-file.ts';
import { lastAtOrBefore } from '../locate.ts';
import { CoffFile, type SectionHeader } from './file.ts';

export const Directory = { exports: 0, imports: 1, relocations: 5, delayedImports: 13 } as const;

const SIGNATURE = 0x4550;
const RELOCATIONS_STRIPPED = 1;

function coffHeaderOf(bytes: Uint8Array, name: string): number {
  const file = new BinaryFile(bytes, name, 'PE');
  const signature = file.unsigned(0x3c, 4);
  if (file.unsigned(signature, 4) !== SIGNATURE) file.refuse('this is a program for DOS or 16-bit Windows');
  return signature + 4;
}

/** A DLL or a Windows program. Its addresses count from wherever it is loaded. */
export class PeFile extends CoffFile {
  /** Where the pointers in it take it to be loaded, and whether it can be loaded nowhere else. */
  readonly preferredBase: number;
  readonly isFixed: boolean;
  readonly hasEntryPoint: boolean;
  private readonly directoryCountAt: number;

  constructor(bytes: Uint8Array, name: string) {
    const start = coffHeaderOf(bytes, name);
    super(bytes, name, start);
    const optional = start + 20;
    this.isFixed = (this.unsigned(start + 18, 2) & RELOCATIONS_STRIPPED) !== 0;
    this.hasEntryPoint = this.unsigned(optional + 16, 4) !== 0;
    this.preferredBase = this.unsigned(optional + 32 - this.wordSize, this.wordSize);
    this.directoryCountAt = optional + 76 + 4 * this.wordSize;
    const { headers } = this;
    if (headers.some((each, i) => i > 0 && each.address < headers[i - 1].address + loadedSize(headers[i - 1]))) {
      this.malformed('its sections overlap');
    }
  }

  directory(index: number): { address: number; size: number } | undefined {
    if (index >= this.unsigned(this.directoryCountAt, 4)) return undefined;
    const at = this.directoryCountAt + 4 + 8 * index;
    return this.unsigned(at, 4) ? { address: this.unsigned(at, 4), size: this.unsigned(at + 4, 4) } : undefined;
  }

  sectionAt(address: number): SectionHeader | undefined {
    const header = this.headers[lastAtOrBefore(this.headers, address, (each) => each.address)];
    return header && address < header.address + loadedSize(header) ? header : undefined;
  }

  /** Where in the file the bytes at an address are. */
  offsetOf(address: number): number {
    const header = this.sectionAt(address) ?? this.malformed('a table lies outside every section');
    return header.offset + address - header.address;
  }

  stringAt(address: number): string {
    return this.stringIn(this.bytes, this.offsetOf(address));
  }

  /** The entries of a table up to the one that has a zero in the given field. */
  *entriesUntilZero(address: number, entrySize: number, field = 0): Generator<number> {
    for (let at = this.offsetOf(address); this.unsigned(at + field, 4) !== 0; at += entrySize) {
      yield* this.table(at, 1, entrySize);
    }
  }
}

export const loadedSize = (header: SectionHeader): number => header.loadedSize || header.storedSize;
