import { InputError } from '../../errors.ts';
import { binaryFormat } from '../format.ts';
import type { ObjectFile } from '../object.ts';
import { ElfFile } from './file.ts';
import { readRelocatable } from './relocatable.ts';
import { readShared } from './shared.ts';

/** Reads a relocatable object or a shared object. Its sections are views of `bytes`, and must not be written. */
export function readElf(bytes: Uint8Array, name: string): ObjectFile {
  if (binaryFormat(bytes, name) !== 'elf') throw new InputError('this is not an ELF object', { file: name });
  const elf = new ElfFile(bytes, name);
  return elf.isShared ? readShared(elf) : readRelocatable(elf);
}
