import type { ObjectFile, Relocation, Section } from '../object.ts';
import { type ElfFile, type SectionHeader, SectionType } from './file.ts';
import {
  isRelocationTable,
  meaningOf,
  type RelocationEntry,
  readRelocationEntries,
  storedAddend,
} from './relocations.ts';
import { readSections } from './sections.ts';
import { readSymbols } from './symbols.ts';

/** On i386 one type serves `sym@GOT(%ebx)` and plain `sym@GOT`; only the ModRM byte tells them apart. */
const hasNoBaseRegister = (section: Section, offset: number): boolean =>
  section.kind === 'code' && (section.bytes[offset - 1] & 0xc7) === 0x05;

function toRelocation(elf: ElfFile, entry: RelocationEntry, header: SectionHeader, section: Section): Relocation {
  const { place: offset, symbol } = entry;
  // One byte is enough to stop the instruction that holds a relocation of unknown size.
  const meaning = meaningOf(elf.bits, entry.type) ?? { kind: 'unsupported', size: section.kind === 'code' ? 1 : 4 };
  const stored = storedAddend(elf, header, offset, meaning.size);
  if (elf.bits === 32 && meaning.kind === 'got-entry' && hasNoBaseRegister(section, offset))
    meaning.kind = 'got-absolute';
  return { offset, ...meaning, symbol, addend: entry.addend ?? stored };
}

export function readRelocatable(elf: ElfFile): ObjectFile {
  const loaded = readSections(elf);
  const symbols = readSymbols(elf, SectionType.symbols, loaded);
  if (symbols.some((symbol) => symbol.name === '__gnu_lto_slim')) {
    elf.refuse("this object holds GCC's intermediate code only; build it without -flto");
  }
  for (const table of elf.headers.filter(isRelocationTable)) {
    const index = loaded.indexOf.get(elf.header(table.info).index);
    if (index === undefined) continue;
    const section = loaded.sections[index];
    for (const entry of readRelocationEntries(elf, table, symbols.length)) {
      section.relocations.push(toRelocation(elf, entry, loaded.headers[index], section));
    }
  }
  return { name: elf.name, bits: elf.bits, sections: loaded.sections, symbols };
}
