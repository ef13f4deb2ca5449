/** Distributions strip their libraries, and ship the symbol tables in separate files. */
import type { ObjectSymbol } from '../object.ts';
import { Cursor } from './cursor.ts';
import { ElfFile, type SectionHeader, SectionType } from './file.ts';
import type { LoadedSections } from './sections.ts';
import { readSymbols } from './symbols.ts';

/** What a stripped file says of its debug file. */
export interface DebugLink {
  /** In hexadecimal. */
  buildId?: string;
  /** The debug file's name, without a folder, and its CRC-32. */
  file?: { name: string; checksum: number };
}

export type DebugFileFinder = (link: DebugLink) => { file: string; bytes: Uint8Array } | undefined;

const MAX_BUILD_ID_SIZE = 64;

const alignedTo4 = (size: number): number => Math.ceil(size / 4) * 4;

function buildIdIn(cursor: Cursor): string {
  const [ownerSize, size] = [cursor.unsigned(4), cursor.unsigned(4)];
  cursor.skip(4 + alignedTo4(ownerSize));
  const id = cursor.bytes(Math.min(size, MAX_BUILD_ID_SIZE));
  return Array.from(id, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

function fileIn(cursor: Cursor): DebugLink['file'] {
  const name = cursor.string();
  cursor.position = alignedTo4(cursor.position);
  return { name, checksum: cursor.unsigned(4) };
}

function debugLinkOf(elf: ElfFile): DebugLink {
  const [note, link] = [elf.named('.note.gnu.build-id'), elf.named('.gnu_debuglink')];
  return { buildId: note && buildIdIn(new Cursor(elf, note)), file: link && fileIn(new Cursor(elf, link)) };
}

/** The symbols in a stripped file's debug file, if one is found, as places in the stripped file's sections. */
export function separateSymbols(elf: ElfFile, loaded: LoadedSections, find: DebugFileFinder): ObjectSymbol[] {
  const found = find(debugLinkOf(elf));
  if (!found) return [];
  const debug = new ElfFile(found.bytes, found.file);
  const key = ({ name, address }: SectionHeader) => `${address} ${name}`;
  const byKey = new Map([...loaded.indexOf].map(([index, section]) => [key(elf.header(index)), section]));
  const indexOf = new Map<number, number>();
  for (const header of debug.headers) {
    const section = byKey.get(key(header));
    if (section !== undefined) indexOf.set(header.index, section);
  }
  return readSymbols(debug, SectionType.symbols, { ...loaded, indexOf });
}
