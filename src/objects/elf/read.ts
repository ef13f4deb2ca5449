import { prototypesIn } from '../dwarf/prototypes.ts';
import type { ObjectFile } from '../object.ts';
import { DebugCursor } from './debug-cursor.ts';
import type { DebugFileFinder } from './debug-file.ts';
import { ElfFile, SectionType } from './file.ts';
import { readLinked } from './linked.ts';
import { readRelocatable } from './relocatable.ts';

/** Type units have sections of the same names, each in a group of its own. */
const IN_GROUP = 0x200;

export function debugSection(elf: ElfFile, part: string): (() => DebugCursor) | undefined {
  const names = [`.debug_${part}`, `.zdebug_${part}`];
  const header = elf.headers.find(({ name, flags }) => names.includes(name) && !(flags & IN_GROUP));
  return header && (() => new DebugCursor(elf, header));
}

/** Reads an object, a shared object or an executable. */
export function readElf(bytes: Uint8Array, name: string, findDebugFile?: DebugFileFinder): ObjectFile {
  const elf = new ElfFile(bytes, name);
  if (elf.typed(SectionType.crel)) elf.refuse('its relocations are in the compact form CREL; build it without --crel');
  const object = elf.isLinked ? readLinked(elf, findDebugFile) : readRelocatable(elf);
  return { ...object, ...prototypesIn((part) => debugSection(elf, part)) };
}
