import { InputError } from '../errors.ts';
import { readPe } from './coff/pe.ts';
import { readCoff } from './coff/read.ts';
import type { DebugFileFinder } from './elf/debug-file.ts';
import { readElf } from './elf/read.ts';
import { binaryFormat } from './format.ts';
import { readMachO } from './macho/read.ts';
import type { ObjectFile } from './object.ts';

export interface ReadOptions {
  findDebugFile?: DebugFileFinder;
}

/** Reads one object, shared library or executable. Its sections may be views of `bytes`, and must not be written. */
export function readObject(bytes: Uint8Array, name: string, { findDebugFile }: ReadOptions = {}): ObjectFile {
  switch (binaryFormat(bytes, name)) {
    case 'elf':
      return readElf(bytes, name, findDebugFile);
    case 'macho':
      return readMachO(bytes, name);
    case 'coff':
      return readCoff(bytes, name);
    case 'pe':
      return readPe(bytes, name);
    default:
      throw new InputError('this is not an ELF, Mach-O, COFF or PE file', { file: name });
  }
}
