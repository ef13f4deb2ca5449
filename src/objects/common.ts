import type { BinaryFile } from './binary-file.ts';
import type { ObjectSymbol, Section } from './object.ts';

/** A common symbol is zeroed data that any real definition overrides: a weak symbol with a section of its own. */
export function addCommon(
  file: BinaryFile,
  sections: Section[],
  { name, size, alignment }: { name: string; size: number; alignment: number },
): ObjectSymbol {
  sections.push({
    name: 'COMMON',
    kind: 'data',
    alignment: file.checkedAlignment(name, alignment),
    bytes: file.zeroBytes(name, size),
    relocations: [],
    lines: [],
  });
  return { name, section: sections.length - 1, value: 0, size, binding: 'weak', type: 'data' };
}
