import { addCommon } from '../common.ts';
import { noSymbol, type ObjectSymbol, type Section, undefinedSymbol } from '../object.ts';
import { type CoffFile, SectionFlag, type SectionHeader } from './file.ts';

const StorageClass = { external: 2, static: 3, label: 6, weak: 105 };
const FUNCTION = 0x20;
const COMMON_ALIGNMENT = 16;

/** Names that the tools made up: for a weak symbol's default, and for labels inside a function. */
const MADE_UP = /^(\.weak\.|\$LN\d)/;

/** The symbol table, in the file's own order, so that relocations can keep their indices. */
export function readSymbols(file: CoffFile, sections: Section[], indexOf: Map<SectionHeader, number>): ObjectSymbol[] {
  const { numberSize, symbolEntries } = file;
  const classAt = (at: number) => file.unsigned(at + 14 + numberSize, 1);
  const nameAt = (at: number) =>
    file.unsigned(at, 4) === 0 ? file.stringIn(file.strings, file.unsigned(at + 4, 4)) : file.paddedString(at, 8);

  function toSymbol(at: number): ObjectSymbol {
    if (!Object.values(StorageClass).includes(classAt(at))) return noSymbol();
    const [fullName, value, number] = [nameAt(at), file.unsigned(at + 8, 4), file.unsigned(at + 12, numberSize)];
    if (number === 0) {
      if (value > 0) return addCommon(file, sections, { name: fullName, size: value, alignment: COMMON_ALIGNMENT });
      return undefinedSymbol(fullName, classAt(at) === StorageClass.weak ? 'weak' : 'global');
    }
    const header = file.headers[number - 1];
    const name = fullName === header?.name || MADE_UP.test(fullName) ? '' : fullName;
    const isExternal = classAt(at) === StorageClass.external && name !== '';
    // Other objects may hold a copy of a COMDAT section, so its globals must not clash with theirs.
    const binding = !isExternal ? 'local' : header?.flags & SectionFlag.comdat ? 'weak' : 'global';
    if (!header) return { ...noSymbol(), name, value, binding };
    const section = indexOf.get(header);
    if (section === undefined) return undefinedSymbol(name, 'local');
    const isFunction = file.unsigned(at + 12 + numberSize, 2) === FUNCTION;
    return { name, section, value, size: 0, binding, ...(isFunction && { type: 'function' }) };
  }

  const symbols = symbolEntries.map(noSymbol);
  const defaults = new Map<number, number>();
  // An entry may be followed by others that only add to it.
  for (let i = 0; i < symbols.length; i += 1 + file.unsigned(symbolEntries[i] + 15 + numberSize, 1)) {
    symbols[i] = toSymbol(symbolEntries[i]);
    if (classAt(symbolEntries[i]) === StorageClass.weak) defaults.set(i, file.unsigned(symbolEntries[i + 1], 4));
  }
  for (const [weak, fallback] of defaults) {
    if (typeof symbols[fallback]?.section !== 'number') continue;
    symbols[weak] = { ...symbols[fallback], name: symbols[weak].name, binding: 'weak' };
  }
  return symbols;
}
