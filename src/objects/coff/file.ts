import type { Bits } from '../../x86/registers.ts';
import { BinaryFile } from '../binary-file.ts';
import type { ObjectFile, Section } from '../object.ts';

export const SectionFlag = {
  zeroFilled: 0x80,
  forLinker: 0xa00,
  comdat: 0x1000,
  manyRelocations: 0x0100_0000,
  execute: 0x2000_0000,
  write: 0x8000_0000,
} as const;

const [I386, X86_64] = [0x14c, 0x8664];
const ARM = [0x1c0, 0x1c4, 0xa641, 0xaa64];
const FOR_TOOLS = /^\.(debug|eh_fram|[px]data\b|reloc$|rsrc\b|llvm)/;

export interface SectionHeader {
  name: string;
  /** In a PE file, the size in memory and the distance from the load address. */
  loadedSize: number;
  address: number;
  storedSize: number;
  offset: number;
  relocationsAt: number;
  relocationCount: number;
  flags: number;
}

export const isLoaded = ({ name, flags }: SectionHeader): boolean =>
  !(flags & SectionFlag.forLinker) && !FOR_TOOLS.test(name);

/** The table of imports is writable only for the loader. */
export function kindOf({ name, flags }: SectionHeader): Section['kind'] {
  if (flags & SectionFlag.execute) return 'code';
  return flags & SectionFlag.write && name !== '.idata' ? 'data' : 'constant';
}

/** The headers that a COFF object and a PE file share. */
export class CoffFile extends BinaryFile {
  readonly bits: Bits;
  readonly wordSize: 4 | 8;
  /** Symbols count these from 1. */
  readonly headers: SectionHeader[];
  /** The offset of each entry in the symbol table. */
  readonly symbolEntries: number[];
  /** The size of a symbol's section number, which is larger in the form that `/bigobj` writes. */
  readonly numberSize: 2 | 4;
  readonly strings: Uint8Array;

  /** `start` is where the COFF header lies. */
  constructor(bytes: Uint8Array, name: string, start = 0) {
    super(bytes, name, start === 0 ? 'COFF' : 'PE');
    const isBig = this.unsigned(start, 2) === 0;
    const machine = this.unsigned(isBig ? 6 : start, 2);
    if (machine !== I386 && machine !== X86_64) {
      this.refuse(`this is code for ${ARM.includes(machine) ? 'ARM' : `COFF machine ${machine}`}, not x86`);
    }
    [this.bits, this.wordSize] = machine === I386 ? [32, 4] : [64, 8];
    this.numberSize = isBig ? 4 : 2;
    const symbolsAt = this.unsigned(isBig ? 48 : start + 8, 4);
    const [symbolCount, symbolSize] = [this.unsigned(isBig ? 52 : start + 12, 4), 16 + this.numberSize];
    this.symbolEntries = symbolsAt ? this.table(symbolsAt, symbolCount, symbolSize) : [];
    const stringsAt = symbolsAt + symbolCount * symbolSize;
    this.strings = symbolsAt ? this.slice(stringsAt, this.unsigned(stringsAt, 4)) : new Uint8Array();
    const headersAt = isBig ? 56 : start + 20 + this.unsigned(start + 16, 2);
    const count = isBig ? this.unsigned(44, 4) : this.unsigned(start + 2, 2);
    this.headers = this.table(headersAt, count, 40).map((at) => this.readSectionHeader(at));
  }

  /** What an object or a library in this format has in common. */
  get basics(): Pick<ObjectFile, 'name' | 'bits' | 'abi' | 'isForWindows'> {
    return { name: this.name, bits: this.bits, isForWindows: true, ...(this.bits === 64 && { abi: 'win64' }) };
  }

  private readSectionHeader(at: number): SectionHeader {
    const short = this.paddedString(at, 8);
    const field = (offset: number) => this.unsigned(at + offset, 4);
    return {
      name:
        /^\/\d+$/.test(short) && this.strings.length > 0 ? this.stringIn(this.strings, Number(short.slice(1))) : short,
      loadedSize: field(8),
      address: field(12),
      storedSize: field(16),
      offset: field(20),
      relocationsAt: field(24),
      relocationCount: this.unsigned(at + 32, 2),
      flags: field(36),
    };
  }
}
