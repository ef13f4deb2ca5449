/** Small, plausible mistakes in one line of a catalogue routine. */
import { type CatalogueFile, catalogueFiles, readCatalogueFile } from '../../src/load/catalogue/files.ts';

export interface Mutant {
  entry: CatalogueFile;
  line: number;
  operator: string;
  from: string;
  to: string;
}

const swapping =
  (pairs: string) =>
  (statement: string): string[] => {
    const [mnemonic] = statement.split(' ');
    const others = pairs
      .split(' ')
      .flatMap((pair) =>
        pair.split(':').includes(mnemonic) ? pair.split(':').filter((each) => each !== mnemonic) : [],
      );
    return others.map((other) => other + statement.slice(mnemonic.length));
  };

function offByOne(statement: string): string[] {
  return [...statement.matchAll(/(?<![\w.*] ?\*? ?)\b(0x[\da-f]+|\d+)\b|(?<=, -?|[-+] )(0x[\da-f]+|\d+)\b/gi)].flatMap(
    ({ 0: digits, index }) =>
      [-1n, 1n].map(
        (change) => `${statement.slice(0, index)}(${digits} + ${change})${statement.slice(index + digits.length)}`,
      ),
  );
}

function unaligned(statement: string): string[] {
  const halved = statement.replace(/^(and \w+, -)(\d+)$/, (_, start, step) => `${start}${step / 2}`);
  return [
    ...(halved === statement ? [] : [halved]),
    ...(/^v?movdqu/.test(statement) ? [statement.replace('dqu', 'dqa')] : []),
  ];
}

const OPERATORS: Record<string, (statement: string) => string[]> = {
  'constant off by one': offByOne,
  'signed for unsigned': swapping(
    'jb:jl jbe:jle ja:jg jae:jge cmovb:cmovl cmova:cmovg movzx:movsx shr:sar pminub:pminsb',
  ),
  'boundary moved': swapping('jb:jbe ja:jae jl:jle jg:jge'),
  'instruction dropped': () => [''],
  'alignment wrong': unaligned,
};

export function allMutants(): Mutant[] {
  return catalogueFiles().flatMap((entry) =>
    readCatalogueFile(entry.file)
      .split('\n')
      .flatMap((text, index) => {
        const from = /^\s+[a-z]/.test(text) ? text.replace(/#.*/, '').trim().replace(/\s+/g, ' ') : '';
        return Object.entries(from ? OPERATORS : {}).flatMap(([operator, mutate]) =>
          mutate(from).map((to) => ({ entry, line: index + 1, operator, from, to })),
        );
      }),
  );
}

export const sourceOf = ({ entry, line, to }: Mutant): string =>
  readCatalogueFile(entry.file)
    .split('\n')
    .with(line - 1, `    ${to}`)
    .join('\n');
