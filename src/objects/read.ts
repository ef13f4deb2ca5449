import { Archive } from './archive.ts';
import type { DebugFileFinder } from './elf/debug-file.ts';
import { readElf } from './elf/read.ts';
import { binaryFormat } from './format.ts';
import { type Library, libraryOf } from './library.ts';

export const readObject = readElf;

export function readLibrary(bytes: Uint8Array, name: string, options: { findDebugFile?: DebugFileFinder }): Library {
  if (binaryFormat(bytes, name) === 'archive') return new Archive(bytes, name);
  return libraryOf(readObject(bytes, name, options.findDebugFile));
}
