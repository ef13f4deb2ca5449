import type { Bits } from '../../x86/registers.ts';
import { BinaryFile } from '../binary-file.ts';
import { plainSection, prototypesIn } from '../dwarf/prototypes.ts';
import { type ObjectFile, type ObjectSymbol, type Relocation, type Section, undefinedSymbol } from '../object.ts';
import { CoffFile, isLoaded, kindOf, SectionFlag, type SectionHeader } from './file.ts';
import { readSymbols } from './symbols.ts';

/** The start of the identifier that marks a `/bigobj` file. */
const BIG_OBJECT = 0xd1ba_a1c7;
const RELOCATION_SIZE = 10;

/**
 * Windows code measures its jump tables from `__ImageBase`, which must lie below everything. Here that is this far
 * below the global offset table.
 */
const IMAGE_BASE_BELOW_GOT = 2 ** 30;
const IMAGE_BASE = /^_?__ImageBase$/;

/** Each type's meaning, and what to add to the stored addend. */
type Meaning = [kind: Relocation['kind'], size: Relocation['size'], bias: number];
const MEANINGS: Record<Bits, Record<number, Meaning>> = {
  32: {
    6: ['absolute', 4, 0], // DIR32
    7: ['got-offset', 4, IMAGE_BASE_BELOW_GOT], // DIR32NB
    20: ['relative', 4, -4], // REL32
  },
  64: {
    1: ['absolute', 8, 0], // ADDR64
    2: ['absolute', 4, 0], // ADDR32
    3: ['got-offset', 4, IMAGE_BASE_BELOW_GOT], // ADDR32NB
    // REL32, and REL32_1 to REL32_5 for an instruction that has so many bytes after the field.
    ...Object.fromEntries([4, 5, 6, 7, 8, 9].map((type) => [type, ['relative', 4, -type]])),
  },
};

function toSection(file: CoffFile, header: SectionHeader): Section {
  const { name, flags, offset, storedSize } = header;
  const isZero = flags & SectionFlag.zeroFilled || offset === 0;
  const bytes = isZero ? file.zeroBytes(name, storedSize) : file.slice(offset, storedSize);
  const alignment = 2 ** (((flags >> 20) & 15 || 5) - 1);
  return { name, kind: kindOf(header), alignment, bytes, relocations: [], lines: [] };
}

function readRelocations(
  file: CoffFile,
  header: SectionHeader,
  section: Section,
  symbols: ObjectSymbol[],
): Relocation[] {
  const { relocationsAt, flags } = header;
  // The first entry holds a count that outgrew its field.
  const entries =
    flags & SectionFlag.manyRelocations
      ? file.table(relocationsAt, file.unsigned(relocationsAt, 4), RELOCATION_SIZE).slice(1)
      : file.table(relocationsAt, header.relocationCount, RELOCATION_SIZE);
  const contents = new BinaryFile(section.bytes, file.name, 'COFF');
  return entries.flatMap((at) => {
    const [offset, symbol, type] = [file.unsigned(at, 4), file.unsigned(at + 4, 4), file.unsigned(at + 8, 2)];
    if (type === 0) return [];
    const [kind, size, bias] = MEANINGS[file.bits][type] ?? ['unsupported', 1, 0];
    if (symbol >= symbols.length) file.malformed(`a relocation names symbol ${symbol}, which does not exist`);
    if (offset + size > section.bytes.length) file.malformed(`a relocation lies outside ${header.name}`);
    const below = IMAGE_BASE.test(symbols[symbol].name) ? IMAGE_BASE_BELOW_GOT : 0;
    return { offset, size, kind, symbol, addend: contents.signed(offset, size) + bias - below };
  });
}

/** Defines what Windows' linker would: the image's base, and the pointer `__imp_f` to each imported `f`. */
function addLinkerSymbols({ wordSize: size }: CoffFile, sections: Section[], symbols: ObjectSymbol[]): void {
  for (const [index, { name, section }] of [...symbols.entries()]) {
    if (section !== 'undefined') continue;
    if (IMAGE_BASE.test(name)) symbols[index] = undefinedSymbol('_GLOBAL_OFFSET_TABLE_');
    if (!name.startsWith('__imp_')) continue;
    const symbol = symbols.push(undefinedSymbol(name.slice('__imp_'.length))) - 1;
    const relocations: Relocation[] = [{ offset: 0, size, kind: 'absolute', symbol, addend: 0 }];
    sections.push({
      name: '.idata',
      kind: 'constant',
      alignment: size,
      bytes: new Uint8Array(size),
      relocations,
      lines: [],
    });
    symbols[index] = { name, section: sections.length - 1, value: 0, size, binding: 'local', type: 'data' };
  }
}

export function readCoff(bytes: Uint8Array, name: string): ObjectFile {
  // A member of an import library only says which DLL has a function, so it counts as empty.
  const empty: ObjectFile = { name, bits: 64, sections: [], symbols: [] };
  const start = new BinaryFile(bytes, name, 'COFF');
  if (start.unsigned(0, 2) === 0) {
    if (start.unsigned(4, 2) === 0) return empty;
    if (start.unsigned(12, 4) !== BIG_OBJECT)
      start.refuse("this object holds MSVC's intermediate code; build it without /GL");
  }
  const file = new CoffFile(bytes, name);
  if (file.headers.some((each) => each.name.startsWith('.idata$'))) return empty;

  const headers = file.headers.filter(isLoaded);
  const indexOf = new Map(headers.map((header, index) => [header, index]));
  const sections = headers.map((header) => toSection(file, header));
  const symbols = readSymbols(file, sections, indexOf);
  for (const [header, index] of indexOf)
    sections[index].relocations = readRelocations(file, header, sections[index], symbols);
  addLinkerSymbols(file, sections, symbols);
  const prototypes = prototypesIn((part) => {
    const header = file.headers.find((each) => each.name === `.debug_${part}`);
    return header && plainSection(file, header.name, header.offset, header.storedSize);
  });
  return { ...file.basics, sections, symbols, ...prototypes };
}
