export interface Register {
  name: string;
  kind: 'general' | 'pointer' | 'segment' | 'vector' | 'mmx' | 'x87' | 'mask';
  size: number;
  /** As encoded. The high bytes share 4 to 7 with spl, bpl, sil and dil. */
  number: number;
}

export const REGISTERS = new Map<string, Register>();

function add(kind: Register['kind'], size: number, names: string[]): void {
  for (const [number, name] of names.entries()) if (name) REGISTERS.set(name, { name, kind, size, number });
}

const numbered = (prefix: string, count: number, suffix = ''): string[] =>
  Array.from({ length: count }, (_, number) => `${prefix}${number}${suffix}`);

const WORDS = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];
const extended = (suffix: string): string[] => numbered('r', 16, suffix).slice(8);

add('general', 1, ['al', 'cl', 'dl', 'bl', 'spl', 'bpl', 'sil', 'dil', ...extended('b')]);
add('general', 1, ['', '', '', '', 'ah', 'ch', 'dh', 'bh']);
add('general', 2, [...WORDS, ...extended('w')]);
add('general', 4, [...WORDS.map((name) => `e${name}`), ...extended('d')]);
add('general', 8, [...WORDS.map((name) => `r${name}`), ...extended('')]);
add('pointer', 8, ['rip']);
add('segment', 2, ['es', 'cs', 'ss', 'ds', 'fs', 'gs']);
add('vector', 16, numbered('xmm', 32));
add('vector', 32, numbered('ymm', 32));
add('vector', 64, numbered('zmm', 32));
add('mmx', 8, numbered('mm', 8));
add('x87', 10, numbered('st', 8));
add('mask', 8, numbered('k', 8));

export const findRegister = (name: string): Register | undefined => REGISTERS.get(name.toLowerCase());

/** For a name that is known to be a register's. */
export const register = (name: string): Register => REGISTERS.get(name) as Register;

export function generalRegister(number: number, size: number): Register {
  const all = [...REGISTERS.values()];
  return all.find((each) => each.kind === 'general' && each.number === number && each.size === size) as Register;
}

export const isHighByte = ({ name }: Register): boolean => /^[abcd]h$/.test(name);

export const isStackPointer = ({ kind, number, size }: Register): boolean =>
  kind === 'general' && number === 4 && size > 1;

export const isAvx512 = ({ kind, size, number }: Register): boolean => kind === 'mask' || size === 64 || number > 15;

/** Whether naming it takes a REX prefix, even in an address. */
export const needsRex = (each: Register): boolean =>
  each.number > 7 || (each.size === 1 && each.number > 3 && !isHighByte(each));

export const needsLongMode = (each: Register): boolean =>
  needsRex(each) || each.kind === 'pointer' || (each.kind === 'general' && each.size === 8);
