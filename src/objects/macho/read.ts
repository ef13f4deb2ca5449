import { addCommon } from '../common.ts';
import { plainSection, prototypesIn } from '../dwarf/prototypes.ts';
import { noSymbol, type ObjectFile, type ObjectSymbol, type Section, undefinedSymbol } from '../object.ts';
import { Command, MachOFile, type SectionHeader } from './file.ts';
import { Relocator } from './relocations.ts';

const ZERO_FILLED = [0x01, 0x0c, 0x12];
const [HAS_INSTRUCTIONS, IS_DEBUG] = [0x8000_0400, 0x0200_0000];
const [DEBUGGING, KIND, EXTERNAL] = [0xe0, 0x0e, 0x01];
const Kind = { undefined: 0, absolute: 2, inSection: 0xe };
const [WEAK_REFERENCE, WEAK_DEFINITION, RESOLVER] = [0x40, 0x80, 0x100];

const isLoaded = ({ segment, name, attributes }: SectionHeader): boolean =>
  !(attributes & IS_DEBUG) && segment !== '__LLVM' && name !== '__eh_frame';

/** Only the `__TEXT` segment is executable. */
function kindOf({ segment, name, attributes }: SectionHeader): Section['kind'] {
  if (segment === '__TEXT') return attributes & HAS_INSTRUCTIONS || name === '__text' ? 'code' : 'constant';
  return segment === '__DATA_CONST' || name === '__const' ? 'constant' : 'data';
}

function toSection(file: MachOFile, header: SectionHeader): Section {
  const name = `${header.segment},${header.name}`;
  const bytes = ZERO_FILLED.includes(header.type)
    ? file.zeroBytes(name, header.size)
    : file.slice(header.offset, header.size);
  const alignment = file.checkedAlignment(name, header.alignment);
  return { name, kind: kindOf(header), alignment, bytes, relocations: [], lines: [] };
}

function readSymbols(file: MachOFile, sections: Section[], indexOf: Map<SectionHeader, number>): ObjectSymbol[] {
  const command = file.command(Command.symbols);
  if (command === undefined) return [];
  const [table, count, stringsAt, stringsSize] = [8, 12, 16, 20].map((at) => file.unsigned(command + at, 4));
  const strings = file.slice(stringsAt, stringsSize);
  return file.table(table, count, 8 + file.wordSize).map((at): ObjectSymbol => {
    const [type, flags, value] = [
      file.unsigned(at + 4, 1),
      file.unsigned(at + 6, 2),
      file.unsigned(at + 8, file.wordSize),
    ];
    if (type & DEBUGGING) return noSymbol();
    // Clang names the start of each section.
    const name = file.stringIn(strings, file.unsigned(at, 4)).replace(/^ltmp\d+$/, '');
    if ((type & KIND) === Kind.undefined) {
      if (value > 0) return addCommon(file, sections, { name, size: value, alignment: 2 ** ((flags >> 8) & 15 || 4) });
      return undefinedSymbol(name, flags & WEAK_REFERENCE ? 'weak' : 'global');
    }
    const binding = !(type & EXTERNAL) ? 'local' : flags & WEAK_DEFINITION ? 'weak' : 'global';
    if ((type & KIND) === Kind.absolute) return { ...noSymbol(), name, value, binding };
    const header = file.headers[file.unsigned(at + 5, 1) - 1];
    const section = (type & KIND) === Kind.inSection ? indexOf.get(header) : undefined;
    if (section === undefined) return undefinedSymbol(name, 'local');
    return {
      name,
      section,
      value: value - header.address,
      size: 0,
      binding,
      ...(flags & RESOLVER && { indirect: true }),
    };
  });
}

export function readMachO(bytes: Uint8Array, name: string): ObjectFile {
  const file = new MachOFile(bytes, name);
  const headers = file.headers.filter(isLoaded);
  const indexOf = new Map(headers.map((header, index) => [header, index]));
  const sections = headers.map((header) => toSection(file, header));
  const symbols = readSymbols(file, sections, indexOf);
  const relocator = new Relocator(file, symbols, indexOf);
  for (const [header, index] of indexOf) sections[index].relocations = relocator.read(header, sections[index].bytes);
  const prototypes = prototypesIn((part) => {
    const header = file.headers.find((each) => each.name === `__debug_${part}`.slice(0, 16));
    return header && plainSection(file, header.name, header.offset, header.size);
  });
  return { name, bits: file.bits, isForMacOs: true, sections, symbols, ...prototypes };
}
