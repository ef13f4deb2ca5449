import type { Bits } from '../x86/registers.ts';
import { Archive } from './archive.ts';
import { binaryFormat } from './format.ts';
import { type Library, libraryOf } from './library.ts';
import { chooseSlice } from './macho/universal.ts';
import { type ReadOptions, readObject } from './read-object.ts';

/** Reads a binary of any supported format. `bits` chooses among the parts of a universal file. */
export function readLibrary(
  file: Uint8Array,
  name: string,
  options: ReadOptions & { bits?: Bits } = {},
): { library: Library; notes: string[] } {
  const isUniversal = binaryFormat(file, name) === 'universal';
  const { bytes, notes } = isUniversal ? chooseSlice(file, name, options.bits) : { bytes: file, notes: [] };
  const isArchive = binaryFormat(bytes, name) === 'archive';
  return { library: isArchive ? new Archive(bytes, name) : libraryOf(readObject(bytes, name, options)), notes };
}
