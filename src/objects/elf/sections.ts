import type { Section } from '../object.ts';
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
/** Sections for debuggers, unwinders and linkers. */
const FOR_TOOLS = /^\.(z?debug|eh_frame|comment|note|stab|gnu[._](?!linkonce)|GCC\.|llvm)/;
const END_OF_USER_SPACE = 2 ** 47;

/** In an object, a section of the user's with no flags is kept too, so that code in it can be explained. */
function isLoaded({ flags, type, name }: SectionHeader, { isLinked }: ElfFile): boolean {
  if (type === SectionType.note || name.startsWith('.eh_frame')) return false;
  return (flags & SectionFlag.alloc) !== 0 || (!isLinked && type === SectionType.content && !FOR_TOOLS.test(name));
}

function kindOf({ flags, name }: SectionHeader): Section['kind'] {
  if (flags & SectionFlag.tls) return 'thread';
  if (flags & SectionFlag.execute && flags & SectionFlag.alloc) return 'code';
  return flags & SectionFlag.write && !RELOCATED_ONLY.test(name) ? 'data' : 'constant';
}

function toSection(elf: ElfFile, header: SectionHeader): Section {
  const { name, size } = header;
  const [kind, isZero] = [kindOf(header), header.type === SectionType.noBits];
  if (isZero && kind === 'code') elf.refuse('this file holds debug information only, and no code');
  const bytes = isZero ? elf.zeroBytes(name, size) : elf.contents(header);
  return { name, kind, alignment: elf.checkedAlignment(name, header.alignment), bytes, relocations: [], lines: [] };
}

/** A linked file's thread-local sections as the one block that each thread gets. */
function threadBlock(elf: ElfFile, parts: SectionHeader[]): Section {
  const [first] = parts;
  const alignment = parts.reduce((most, each) => Math.max(most, elf.checkedAlignment(each.name, each.alignment)), 1);
  const end = parts.reduce((most, each) => Math.max(most, each.address + each.size), 0);
  const bytes = elf.zeroBytes(first.name, Math.ceil((end - first.address) / alignment) * alignment).slice();
  for (const part of parts) {
    if (part.type !== SectionType.noBits) bytes.set(elf.contents(part), part.address - first.address);
  }
  return { name: first.name, kind: 'thread', alignment, bytes, relocations: [], lines: [] };
}

function readLinkedSections(elf: ElfFile, loaded: SectionHeader[]): LoadedSections {
  const sorted = loaded.toSorted((a, b) => a.address - b.address || a.size - b.size);
  if (sorted.some(({ address }) => address >= END_OF_USER_SPACE)) {
    elf.refuse("this file is linked at a kernel's addresses; give its objects instead");
  }
  const threadParts = sorted.filter((each) => kindOf(each) === 'thread');
  const headers = sorted.filter((each) => kindOf(each) !== 'thread');
  if (headers.length === 0) elf.malformed('it has nothing to load');
  const sections = headers.map((header): Section => ({ ...toSection(elf, header), loadOffset: header.address }));
  const indexOf = new Map(headers.map((header, index) => [header.index, index]));
  if (threadParts.length === 0) return { sections, headers, indexOf };
  for (const { index } of threadParts) indexOf.set(index, sections.length);
  return { sections: [...sections, threadBlock(elf, threadParts)], headers: [...headers, threadParts[0]], indexOf };
}

export function readSections(elf: ElfFile): LoadedSections {
  const headers = elf.headers.filter((each) => isLoaded(each, elf));
  if (elf.isLinked) return readLinkedSections(elf, headers);
  const indexOf = new Map(headers.map((header, index) => [header.index, index]));
  return { sections: headers.map((header) => toSection(elf, header)), headers, indexOf };
}
