import type { Section } from '../object.ts';
import { MAX_IMAGE_SIZE } from '../program.ts';
import { type ElfFile, SectionFlag, type SectionHeader, SectionType } from './file.ts';

/** The sections that a running program can use, and where each ELF section went. */
export interface LoadedSections {
  sections: Section[];
  headers: SectionHeader[];
  /** From an ELF section index to an index into the two lists. */
  indexOf: Map<number, number>;
}

/** Writable only so that the dynamic linker can relocate them. */
const RELOCATED_ONLY = /^\.(got|data\.rel\.ro|dynamic|init_array|fini_array)\b/;

let zeros = new Uint8Array(0);

/** Every zero-filled section is a view of one buffer, so no number of them can exhaust memory. */
export function zeroBytes(elf: ElfFile, name: string, size: number): Uint8Array {
  if (size < 0 || size > MAX_IMAGE_SIZE) elf.refuse(`${name} is larger than the limit of ${MAX_IMAGE_SIZE >> 20} MiB`);
  if (size > zeros.length) zeros = new Uint8Array(Math.min(2 * size, MAX_IMAGE_SIZE));
  return zeros.subarray(0, size);
}

export function checkedAlignment(elf: ElfFile, name: string, alignment: number): number {
  if (alignment < 0 || alignment > MAX_IMAGE_SIZE || (alignment & (alignment - 1)) !== 0) {
    elf.malformed(`${name} has an alignment of ${alignment}`);
  }
  return Math.max(alignment, 1);
}

function isLoaded({ flags, type, name }: SectionHeader): boolean {
  const inMemory = (flags & SectionFlag.alloc) !== 0 && (flags & SectionFlag.tls) === 0;
  return inMemory && type !== SectionType.note && !name.startsWith('.eh_frame');
}

function kindOf({ flags, name }: SectionHeader): Section['kind'] {
  if (flags & SectionFlag.execute) return 'code';
  return flags & SectionFlag.write && !RELOCATED_ONLY.test(name) ? 'data' : 'constant';
}

export function readSections(elf: ElfFile): LoadedSections {
  const headers = elf.headers.filter(isLoaded);
  if (elf.isShared) headers.sort((a, b) => a.address - b.address || a.size - b.size);
  const sections = headers.map((header): Section => {
    const { name, size, address } = header;
    const isZero = header.type === SectionType.noBits;
    if (isZero && kindOf(header) === 'code') elf.refuse('this file holds debug information only, and no code');
    return {
      name,
      kind: kindOf(header),
      alignment: checkedAlignment(elf, name, header.alignment),
      bytes: isZero ? zeroBytes(elf, name, size) : elf.contents(header),
      relocations: [],
      lines: [],
      ...(elf.isShared && { loadOffset: address }),
    };
  });
  return { sections, headers, indexOf: new Map(headers.map((header, index) => [header.index, index])) };
}
