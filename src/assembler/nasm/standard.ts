import type { Assembly } from '../assembly.ts';

/** The version whose behaviour this front end follows. */
const VERSION = new Map([
  ['NASM_MAJOR', '2'],
  ['NASM_MINOR', '16'],
  ['NASM_SUBMINOR', '1'],
  ['NASM_PATCHLEVEL', '0'],
  ['NASM_VERSION_ID', '0x02100100'],
  ['NASM_VER', '"2.16.01"'],
]);

/** The value of one of NASM's own macros, such as `__BITS__` or `__?BITS?__`. */
export function standardMacro(word: string, assembly: Assembly): string | undefined {
  const name = word.startsWith('__') ? /^__\??([A-Z_]+?)\??__$/.exec(word.slice(0, 40))?.[1] : undefined;
  if (name === 'OUTPUT_FORMAT') return `${assembly.isForWindows ? 'win' : 'elf'}${assembly.askBits()}`;
  if (name === 'BITS') return String(assembly.askBits());
  if (name === 'LINE') return String(assembly.place.line);
  return name && VERSION.get(name);
}

const LOW_WORDS = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];

/** `%use altreg` numbers every register. */
const NUMBERED_REGISTERS = LOW_WORDS.flatMap((word, n) => {
  const low = `${word.replace('x', '')}l`;
  const names = { '': `r${word}`, d: `e${word}`, w: word, b: low, l: low, ...(n < 4 && { h: `${word[0]}h` }) };
  const lines = Object.entries(names).map(([suffix, name]) => `%idefine r${n}${suffix} ${name}`);
  return [...lines, `%idefine r${n + 8}l r${n + 8}b`];
});

/** The lines that each `%use` stands for. */
export const PACKAGES = new Map([
  ['smartalign', ['alignmode generic']],
  ['altreg', NUMBERED_REGISTERS],
]);
