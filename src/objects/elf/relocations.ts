import type { Bits } from '../../x86/registers.ts';
import type { Relocation } from '../object.ts';
import { type ElfFile, type SectionHeader, SectionType } from './file.ts';

type Meaning = Pick<Relocation, 'kind' | 'size' | 'isThreadOffset'>;
type Row = [kind: Relocation['kind'], size: Relocation['size'], isThreadOffset?: true];

/** The types that both processor supplements number alike. */
export const RelocationType = { none: 0, copy: 5, globalData: 6, jumpSlot: 7, relative: 8 } as const;
export const INDIRECT_RELATIVE: Record<Bits, number> = { 32: 42, 64: 37 };

/** With no procedure linkage table, a call through it is a direct call. */
const MEANINGS: Record<Bits, Record<number, Row>> = {
  32: {
    1: ['absolute', 4], // R_386_32
    2: ['relative', 4], // PC32
    3: ['got-entry', 4], // GOT32
    4: ['relative', 4], // PLT32
    9: ['got-offset', 4], // GOTOFF
    10: ['got-base', 4], // GOTPC
    14: ['absolute', 4, true], // TLS_TPOFF
    15: ['got-absolute', 4, true], // TLS_IE
    16: ['got-entry', 4, true], // TLS_GOTIE
    17: ['absolute', 4, true], // TLS_LE
    20: ['absolute', 2], // 16
    21: ['relative', 2], // PC16
    22: ['absolute', 1], // 8
    23: ['relative', 1], // PC8
    43: ['got-entry', 4], // GOT32X
  },
  64: {
    1: ['absolute', 8], // R_X86_64_64
    2: ['relative', 4], // PC32
    3: ['got-entry', 4], // GOT32
    4: ['relative', 4], // PLT32
    9: ['got-relative', 4], // GOTPCREL
    10: ['absolute', 4], // 32
    11: ['absolute', 4], // 32S
    12: ['absolute', 2], // 16
    13: ['relative', 2], // PC16
    14: ['absolute', 1], // 8
    15: ['relative', 1], // PC8
    18: ['absolute', 8, true], // TPOFF64
    22: ['got-relative', 4, true], // GOTTPOFF
    23: ['absolute', 4, true], // TPOFF32
    24: ['relative', 8], // PC64
    25: ['got-offset', 8], // GOTOFF64
    26: ['got-base', 4], // GOTPC32
    27: ['got-entry', 8], // GOT64
    28: ['got-relative', 8], // GOTPCREL64
    29: ['got-base', 8], // GOTPC64
    30: ['got-entry', 8], // GOTPLT64
    31: ['got-offset', 8], // PLTOFF64
    41: ['got-relative', 4], // GOTPCRELX
    42: ['got-relative', 4], // REX_GOTPCRELX
  },
};

export function meaningOf(bits: Bits, type: number): Meaning | undefined {
  if (!MEANINGS[bits][type]) return undefined;
  const [kind, size, isThreadOffset] = MEANINGS[bits][type];
  return { kind, size, ...(isThreadOffset && { isThreadOffset }) };
}

export interface RelocationEntry {
  /** An offset in the section or, in a linked file, from the load address. */
  place: number;
  type: number;
  symbol: number;
  /** Undefined when the bytes at the place hold it. */
  addend: number | undefined;
}

export const isRelocationTable = ({ type }: SectionHeader): boolean =>
  type === SectionType.rel || type === SectionType.rela;

/** Takes apart the word that holds an entry's symbol and type. */
export function splitInfo(elf: ElfFile, info: number, symbolCount: number): Pick<RelocationEntry, 'type' | 'symbol'> {
  const types = elf.bits === 64 ? 2 ** 32 : 2 ** 8;
  const symbol = Math.floor(info / types);
  if (!(symbol >= 0 && symbol < symbolCount))
    elf.malformed(`a relocation names symbol ${symbol}, which does not exist`);
  return { type: info % types, symbol };
}

export function readRelocationEntries(elf: ElfFile, table: SectionHeader, symbolCount: number): RelocationEntry[] {
  const word = elf.wordSize;
  const hasAddends = table.type === SectionType.rela;
  const entries = elf.entries(table, word * (hasAddends ? 3 : 2)).map((at) => ({
    place: elf.word(at),
    ...splitInfo(elf, elf.word(at + word), symbolCount),
    addend: hasAddends ? elf.signed(at + 2 * word, word) : undefined,
  }));
  return entries.filter((entry) => entry.type !== RelocationType.none);
}

/** The addend that is stored at the place itself, which must lie inside the section. */
export function storedAddend(elf: ElfFile, section: SectionHeader, offset: number, size: number): number {
  if (offset + size > section.size) elf.malformed(`a relocation lies outside ${section.name}`);
  return section.type === SectionType.noBits ? 0 : elf.signed(section.offset + offset, size);
}
