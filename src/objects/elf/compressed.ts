import { inflateSync } from 'node:zlib';
import { decompress } from 'fzstd';
import { Cursor } from './cursor.ts';
import { type ElfFile, SectionFlag, type SectionHeader } from './file.ts';

const [ZLIB, ZSTD] = [1, 2];
const MAX_SIZE = 256 * 2 ** 20;
/** The older form marks a section by its name, and starts it with `ZLIB` and a size. */
const OLD_HEADER_SIZE = 12;

/** What a debug section holds, whether or not the assembler compressed it. */
export function unpackedContents(elf: ElfFile, header: SectionHeader): Uint8Array {
  const isOldForm = header.name.startsWith('.zdebug');
  if (!isOldForm && !(header.flags & SectionFlag.compressed)) return elf.contents(header);
  const cursor = new Cursor(elf, header);
  const method = isOldForm ? ZLIB : cursor.unsigned(4);
  cursor.skip((isOldForm ? OLD_HEADER_SIZE : 3 * elf.wordSize) - cursor.position);
  const packed = cursor.bytes(cursor.size - cursor.position);
  if (method !== ZLIB && method !== ZSTD) elf.refuse(`${header.name} is compressed in an unknown way`);
  try {
    return method === ZLIB ? inflateSync(packed, { maxOutputLength: MAX_SIZE }) : decompress(packed);
  } catch {
    elf.malformed(`${header.name} cannot be unpacked`);
  }
}
