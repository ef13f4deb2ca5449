import type { ObjectFile } from '../object.ts';
import type { DebugFileFinder } from './debug-file.ts';
import { ElfFile, SectionType } from './file.ts';
import { readLinked } from './linked.ts';
import { readRelocatable } from './relocatable.ts';

/** Reads an object, a shared object or an executable. */
export function readElf(bytes: Uint8Array, name: string, findDebugFile?: DebugFileFinder): ObjectFile {
  const elf = new ElfFile(bytes, name);
  if (elf.typed(SectionType.crel)) elf.refuse('its relocations are in the compact form CREL; build it without --crel');
  return elf.isLinked ? readLinked(elf, findDebugFile) : readRelocatable(elf);
}
