import { OTHER_NAMES } from '../../contracts/known.ts';

/** What a symbol's or a file's name says about the function behind it. */
export type Naming =
  /** `isLoose` if it is in everyday words, such as `CopyStr`, which do not promise all that C's function does. */
  | { kind: 'function'; function: string; isLoose?: true }
  /** It may be the function, or else a helper or a driver: `strlen_tail`, `test_strlen`. */
  | { kind: 'related'; function: string }
  /** It only speaks of the function: `set_memcpy_threshold`, or a mangled name, whose signature is not C's. */
  | { kind: 'mention'; function: string }
  /** A different function, which must not be taken for one of ours: `strtok`, `__memcpy_chk`. */
  | { kind: 'other' }
  | { kind: 'unknown' };

const wordSet = (words: string): Set<string> => new Set(words.trim().split(/\s+/));

/** C library functions that have no contract unless the caller brings one. */
const OTHER_FUNCTIONS = wordSet(`
  memfrob strcasestr strcoll strnstr strscpy strsep strtok strverscmp strxfrm wcscasecmp wcschrnul wcscspn wcsdup wcslcat
  wcslcpy wcsncasecmp wcspbrk wcsspn wcsstr wmempcpy memset16 memset32 memset64`);

/** Anywhere in a name, these change the signature or the meaning. */
const OTHER_MEANING = wordSet('chk ifunc resolver utf mb nocase icase inv isra constprop cold part ct consttime');
/** The same, straight after the function's name: `strcpy_s`, `strlenW`, `strnlen_user`. */
const OTHER_SUFFIXES = wordSet('s l w i n ia iw na nw ni ci ex eq pattern user from');
/** glibc's helpers for its old inline macros, most of which take other arguments: `__strpbrk_c2`, `__memset_cc`. */
const GLIBC_INLINE_HELPER = /^__[a-z]+_(small|c[\dcg]?|gg?|([cg]cn_)?by[24n])$/;

const HELPER_WORDS = wordSet(`
  test tests bench init setup select dispatch helper table mask small large tiny huge destroy loop head tail next again found done end exit
  ret return counter pointer option options flag flags symbol name info error`);

/** Code that sets the function up, asks about it or reports on it. */
const ABOUT_WORDS = wordSet(`
  get set is has can should use uses enable enabled disable disabled prevent force choose pick resolve install register
  reset print show dump log report verify validate assert benchmark measure
  limit threshold cutoff stats calls config hook supported available`);

/** Words that tell one implementation from another. Any of up to three letters counts too: `ft`, `avx`, `rtm`. */
const VARIANT_WORDS = wordSet(`
  ssse evex erms fsrm movs movsb stos stosb scas scasb simd swar vector scalar byte bytes bytewise word words dword qword
  wide aligned unaligned unroll unrolled forward backward back fast faster slow simple naive basic plain safe generic
  baseline default portable optimized optimised custom impl inline builtin internal orig version with intel atom libc
  kernel`);

/** What people run together with a function's name: `mystrlen`, `strlenasm`. */
const GLUED = /^(?:my|ft|[kx]|asm|fast|simd|s?sse|avx|opt|naive|custom)?(.*?)(?:asm|fast|simd|s?sse|avx|opt)?$/;

/** `index` is an everyday word, so it means the function only as a whole name. */
const INDEX = /^_*((ft|my)_?)?index_*$/i;
/** A noun and a verb, in either order, are a function in everyday words. */
const EVERYDAY = [
  {
    nouns: wordSet('str string cstr cstring strz zstr asciiz'),
    verbs: {
      strlen: 'len length',
      strcpy: 'cpy copy',
      strcmp: 'cmp compare',
      strcat: 'cat concat concatenate append',
    },
  },
  {
    nouns: wordSet('mem memory'),
    verbs: { memcpy: 'cpy copy', memmove: 'move', memset: 'set fill', memcmp: 'cmp compare', bzero: 'zero' },
  },
];
const EVERYDAY_NAMES = new Map(
  EVERYDAY.flatMap(({ nouns, verbs }) =>
    Object.entries(verbs).flatMap(([name, words]) =>
      [...wordSet(words)].flatMap((verb) =>
        [...nouns].flatMap((noun) => [noun + verb, verb + noun].map((each) => [each, name])),
      ),
    ),
  ) as [string, string][],
).set('slen', 'strlen');

/** Rust, Swift, D and C++. The group is the name of a C++ function outside any class, which is called as in C. */
const MANGLED = /^(?:_?_Z(\d+)|\?(\w+)@@Y|_?_Z[A-Z]|_?_R[A-Z]\w*\d|_?\$s\d|_?_D\d|\?)/;

const MAX_NAME = 300;
const MAX_WORDS_IN_FUNCTION = 6;

export const wordsOf = (name: string): string[] =>
  (name.slice(0, MAX_NAME).match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? []).map((word) => word.toLowerCase());

/** A file's name without its folder and endings. */
export const stemOf = (path: string): string =>
  path.replace(/^.*[/\\]/, '').replace(/(\.(s|sx|[nfm]?asm|inc|txt|c|cc|cpp|cxx|o|obj|lo|a|lib|so|\d+))+$/i, '');

/** Whether a name has the sound of string.h, known function or not: `memswap`, `kstring`, `wcsrev`. */
export const soundsLikeStrings = (name: string): boolean =>
  wordsOf(name).some((word) => /^(lib|[ckxw])?(mem(?!ber|o$)|str(?!uct|eam|ess|ict|ong)|stp|wc[sp])/.test(word));

const isTelling = (word: string): boolean => word.length > 3 && !/^\d/.test(word) && !VARIANT_WORDS.has(word);

/** How the words before and after a function's name bear on it. */
function kindAmong(before: string[], after: string[]): 'function' | 'related' | 'mention' {
  const rest = [...before, ...after];
  if (rest.some((word) => ABOUT_WORDS.has(word))) return 'mention';
  const [ahead, behind] = [before, after].map((words) => words.filter(isTelling).length);
  const isPhrase = (ahead > 0 && behind > 0) || ahead + behind > 2;
  return isPhrase || rest.some((word) => HELPER_WORDS.has(word)) ? 'related' : 'function';
}

/** Reads function names out of symbols and file names, by whole words: `MyStrLen` is my, str, len. */
export class FunctionNames {
  private readonly bySpelling: Map<string, string>;
  private readonly index: string | undefined;

  constructor(functions: readonly string[]) {
    const others = [...OTHER_NAMES].filter(([, meant]) => functions.includes(meant));
    const all = [...others, ...functions.map((name) => [name, name])];
    this.bySpelling = new Map(all.map(([name, meant]) => [wordsOf(name).join(''), meant]));
    this.index = this.bySpelling.get('index');
    if (!functions.includes('index')) this.bySpelling.delete('index');
  }

  ofSymbol(name: string): Naming {
    if (this.index && INDEX.test(name)) return { kind: 'function', function: this.index };
    const [prefix, length, free] = MANGLED.exec(name) ?? [];
    if (length) return this.read(name.slice(prefix?.length).slice(0, Number(length)));
    if (free) return this.read(free);
    const naming = this.read(name);
    if (naming.kind === 'unknown' && !prefix) return this.readEveryday(name);
    if (prefix && 'function' in naming) return { ...naming, kind: 'mention' };
    return naming.kind !== 'unknown' && GLIBC_INLINE_HELPER.test(name) ? { kind: 'other' } : naming;
  }

  /** A file's name is free text, so it may be about any function that it mentions. */
  ofFile(path: string): Naming {
    const naming = this.read(stemOf(path).replace(/^lib/, ''));
    return naming.kind === 'mention' ? { ...naming, kind: 'related' } : naming;
  }

  /** Other words, as in `copy_string_upper`, would change the meaning, unless they only tell implementations apart. */
  private readEveryday(name: string): Naming {
    const words = wordsOf(name).filter((word) => !/^(\d+|my|ft|asm|k|sse|avx)$/.test(word) && !VARIANT_WORDS.has(word));
    const meant = EVERYDAY_NAMES.get(words.join('').replace(/^my/, ''));
    return meant && this.bySpelling.has(meant)
      ? { kind: 'function', function: meant, isLoose: true }
      : { kind: 'unknown' };
  }

  private read(name: string): Naming {
    const words = wordsOf(name);
    const found: string[] = [];
    const [before, after]: string[][] = [[], []];
    for (let at = 0; at < words.length; ) {
      const match = this.longestMatch(words, at);
      if (!match) (found.length === 0 ? before : after).push(words[at]);
      at += match?.length ?? 1;
      if (!match) continue;
      if (match.function === undefined || OTHER_SUFFIXES.has(words[at])) return { kind: 'other' };
      found.push(match.function);
    }
    if (found.length === 0) return { kind: 'unknown' };
    if ([...before, ...after].some((word) => OTHER_MEANING.has(word))) return { kind: 'other' };
    const kind = kindAmong(before, after);
    return { kind: kind === 'function' && new Set(found).size > 1 ? 'related' : kind, function: found[0] };
  }

  /** The function, ours or not, that the most words from `at` spell. */
  private longestMatch(words: string[], at: number): { function: string | undefined; length: number } | undefined {
    for (let length = Math.min(MAX_WORDS_IN_FUNCTION, words.length - at); length > 0; length--) {
      const joined = words.slice(at, at + length).join('');
      // MEMCPYS is no memcpy_s: that s must stand apart.
      const isRunTogether = (known = '') => known.endsWith('_s') && words[at + length - 1] !== 's';
      // Ungluing across words could cut one in two, and leave the s of memcpy_s behind.
      for (const spelling of length === 1 ? [joined, joined.replace(GLUED, '$1')] : [joined]) {
        const known = this.bySpelling.get(spelling);
        if (isRunTogether(known)) continue;
        if (known || OTHER_FUNCTIONS.has(spelling)) return { function: known, length };
      }
    }
    return undefined;
  }
}

/** The function that a name may stand for. */
export const functionOf = (naming: Naming): string | undefined =>
  naming.kind === 'function' || naming.kind === 'related' ? naming.function : undefined;
