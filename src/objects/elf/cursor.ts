import { BinaryFile } from '../binary-file.ts';
import { SectionCursor } from '../section-cursor.ts';
import type { ElfFile, SectionHeader } from './file.ts';

export class Cursor extends SectionCursor {
  constructor(elf: ElfFile, header: SectionHeader, contents = elf.contents(header)) {
    super(new BinaryFile(contents, elf.name, 'ELF'), header.name);
  }
}
