/** The names of C's types, and of those that headers usually add. */
import type { BaseType } from './declaration.ts';
import type { IntegerType } from './integers.ts';
import { isName, type Tokens } from './tokens.ts';

/** What the sizes of types depend on, in bytes. */
export interface Platform {
  pointer: number;
  long: number;
  wide: number;
  /** The types of the twin's own prototype, by name. `isPointer` is for a typedef that hides one. */
  own: ReadonlyMap<string, BaseType & { isPointer?: boolean; isConst?: boolean }>;
}

const IGNORED =
  /^(volatile|_*restrict_*|extern|static|_*inline_*|register|_Nullable|_Nonnull|__(cdecl|stdcall|fastcall))$/;
const KEYWORDS = ['void', 'char', 'short', 'int', 'long', 'signed', 'unsigned', 'float', 'double'];

export const integerType = (size: number, signed: boolean, values?: number[]): BaseType => ({
  size,
  alignment: size,
  integer: { bits: (8 * size) as IntegerType['bits'], signed, ...(values && { values }) },
});

const opaque = (size: number): BaseType => ({ size, alignment: size });

function keywordType(words: string[], { long }: Platform): BaseType {
  const has = (word: string): boolean => words.includes(word);
  if (has('void') || has('float') || has('double')) return opaque(has('void') ? 1 : has('float') ? 4 : 8);
  const longs = words.filter((word) => word === 'long').length;
  return integerType(has('char') ? 1 : has('short') ? 2 : [4, long, 8][Math.min(longs, 2)], !has('unsigned'));
}

function usualType(name: string, { pointer, wide }: Platform): BaseType | undefined {
  const [, sign, bits] = /^_*(u_?int|int|u|s|i|char)(8|16|32|64)(_t)?$/.exec(name) ?? [];
  if (bits) return integerType(Number(bits) / 8, /^[si]/.test(sign));
  const [, vector] = /^__m(128|256|512)[id]?$/.exec(name) ?? [];
  if (vector) return opaque(Number(vector) / 8);
  if (name === 'size_t') return { ...integerType(pointer, false), isSize: true };
  if (/^(ssize|ptrdiff|u?intptr)_t$/.test(name)) return integerType(pointer, name !== 'uintptr_t');
  if (name === 'wchar_t') return integerType(wide, wide === 4);
  return name === 'bool' || name === '_Bool' ? integerType(1, false, [0, 1]) : undefined;
}

export interface TypeName {
  name: string;
  /** Undefined if the name is not known. */
  type: BaseType | undefined;
  isConst: boolean;
  stars: number;
}

export const startsType = (word: string, platform: Platform): boolean =>
  [...KEYWORDS, 'const', 'struct'].includes(word) || platform.own.has(word) || usualType(word, platform) !== undefined;

/** Reads a type up to the name that it declares. */
export function readType(tokens: Tokens, platform: Platform): TypeName {
  const words: string[] = [];
  let [isConst, stars] = [false, 0];
  for (let word = tokens.peek(); ; word = tokens.peek()) {
    const isPart = words.length === 0 || (KEYWORDS.includes(word) && KEYWORDS.includes(words[0]));
    if (word === 'const') isConst ||= stars === 0;
    else if (word === '*' && words.length > 0) stars++;
    else if (/^(struct|union|enum|class)$/.test(word) && words.length === 0) words.push(tokens.next(), tokens.peek());
    else if (isName(word) && isPart && !IGNORED.test(word)) words.push(word);
    else if (!IGNORED.test(word)) break;
    tokens.next();
  }
  if (words.length === 0) tokens.refuse('a type');
  const name = words.join(' ');
  if (KEYWORDS.includes(words[0])) return { name, type: keywordType(words, platform), isConst, stars };
  const { isPointer, isConst: hidesConst = false, ...own } = platform.own.get(name) ?? {};
  const type = 'size' in own ? own : usualType(name, platform);
  return { name, type, isConst: hidesConst || (isConst && !isPointer), stars: stars + Number(isPointer ?? false) };
}
