/** The compact forms of a linked file's relocations. */
import { Cursor } from './cursor.ts';
import { type ElfFile, type SectionHeader, SectionType } from './file.ts';
import { type RelocationEntry, RelocationType, splitInfo } from './relocations.ts';

const APS2 = 0x3253_5041;
/** What the entries of a group have in common. */
const Group = { sharesInfo: 1, sharesStep: 2, sharesAddend: 4, hasAddends: 8 };

/** A few bytes can describe any number of entries, but each needs a word of the file to apply to. */
function checkCount(elf: ElfFile, count: number): void {
  if (count * elf.wordSize > elf.bytes.length) elf.malformed('it has more relocations than words');
}

/** RELR: an even word is a place; an odd one is a bitmap of the words that follow. */
export function readRelrEntries(elf: ElfFile, table: SectionHeader): RelocationEntry[] {
  const places: number[] = [];
  let next = 0;
  for (const at of elf.entries(table, elf.wordSize)) {
    const isSet = (bit: number) => (elf.unsigned(at + (bit >> 3), 1) >> (bit & 7)) & 1;
    if (isSet(0)) {
      for (let bit = 1; bit < elf.bits; bit++, next += elf.wordSize) if (isSet(bit)) places.push(next);
    } else {
      places.push(elf.word(at));
      next = elf.word(at) + elf.wordSize;
    }
    checkCount(elf, places.length);
  }
  return places.map((place) => ({ place, type: RelocationType.relative, symbol: 0, addend: undefined }));
}

/** Android's form: groups of entries, whose places and addends are differences from the entry before. */
export function readAndroidEntries(elf: ElfFile, table: SectionHeader, symbolCount: number): RelocationEntry[] {
  const cursor = new Cursor(elf, table);
  if (cursor.unsigned(4) !== APS2) elf.refuse(`${table.name} holds packed relocations of an unknown form`);
  const next = () => cursor.variable(true);
  const count = next();
  checkCount(elf, count);
  const entries: RelocationEntry[] = [];
  let [place, addend] = [next(), 0];
  while (entries.length < count) {
    const [size, flags] = [next(), next()];
    if (entries.length + size > count) elf.malformed(`${table.name} has more entries than it says`);
    const step = flags & Group.sharesStep ? next() : undefined;
    const info = flags & Group.sharesInfo ? next() : undefined;
    if (!(flags & Group.hasAddends)) addend = 0;
    else if (flags & Group.sharesAddend) addend += next();
    for (let i = 0; i < size; i++) {
      place += step ?? next();
      const target = splitInfo(elf, info ?? next(), symbolCount);
      if (flags & Group.hasAddends && !(flags & Group.sharesAddend)) addend += next();
      entries.push({ place, ...target, addend: table.type === SectionType.androidRela ? addend : undefined });
    }
  }
  return entries.filter((entry) => entry.type !== RelocationType.none);
}
