/** What a symbol's or a file's name says about the function behind it. */
export type Naming =
  | { kind: 'function'; function: string }
  /** It mentions the function, but may be a helper or a driver: `strlen_tail`, `test_strlen`. */
  | { kind: 'related'; function: string }
  /** A different function, which must not be taken for one of ours: `wmemchr`, `__memcpy_chk`. */
  | { kind: 'other' }
  | { kind: 'unknown' };

const wordSet = (words: string): Set<string> => new Set(words.trim().split(/\s+/));

/** C library functions that have no contract unless the caller brings one. */
const OTHER_FUNCTIONS = wordSet(`
  bcmp bcopy bzero memcmpeq memfrob memmem rawmemchr strcasecmp strcasestr strcat strchrnul strcoll strcspn strdup
  stricmp strlcat strlcpy strncasecmp strncat strndup strnicmp strnstr strscpy strsep strspn strstr strtok strverscmp
  strxfrm wcscasecmp wcscat wcschr wcschrnul wcscmp wcscpy wcscspn wcslcpy wcsncasecmp wcsncat wcsncmp wcsncpy wcspbrk
  wcsrchr wcsspn wcsstr wmemchr wmemcmp wmemcpy wmemmove wmempcpy wmemset memset16 memset32 memset64`);

/** Anywhere in a name, these change the signature or the meaning. */
const OTHER_MEANING = wordSet('chk ifunc resolver utf mb nocase icase inv isra constprop cold part');
/** The same, straight after the function's name: `strcpy_s`, `strlenW`, `strnlen_user`. */
const OTHER_SUFFIXES = wordSet('s l w ci pattern user from');
/** glibc's helpers for its old inline macros, most of which take other arguments: `__strpbrk_c2`, `__memset_cc`. */
const GLIBC_INLINE_HELPER = /^__[a-z]+_(small|c[\dcg]?|gg?|([cg]cn_)?by[24n])$/;

const HELPER_WORDS = wordSet(`
  test tests bench init setup select dispatch helper table mask small large loop head tail next again found done end exit
  ret return`);

/** What people run together with a function's name: `mystrlen`, `strlenasm`. */
const GLUED = /^(?:my|ft|[kx]|asm|fast|simd|s?sse|avx|opt|naive|custom)?(.*?)(?:asm|fast|simd|s?sse|avx|opt)?$/;

const MAX_NAME = 300;
const MAX_WORDS_IN_FUNCTION = 6;

const wordsOf = (name: string): string[] =>
  (name.slice(0, MAX_NAME).match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? []).map((word) => word.toLowerCase());

/** Reads function names out of symbols and file names, by whole words: `MyStrLen` is my, str, len. */
export class FunctionNames {
  private readonly bySpelling: Map<string, string>;

  constructor(functions: readonly string[]) {
    this.bySpelling = new Map(functions.map((name) => [wordsOf(name).join(''), name]));
  }

  ofSymbol(name: string): Naming {
    const naming = this.read(name);
    return naming.kind !== 'unknown' && GLIBC_INLINE_HELPER.test(name) ? { kind: 'other' } : naming;
  }

  ofFile(path: string): string | undefined {
    const stem = path.replace(/^.*[/\\]/, '').replace(/(\.(s|sx|asm|nasm|inc|txt|c|o|obj|lo|a|so|\d+))+$/i, '');
    const naming = this.read(stem.replace(/^lib/, ''));
    return 'function' in naming ? naming.function : undefined;
  }

  private read(name: string): Naming {
    const words = wordsOf(name);
    const found: string[] = [];
    const rest: string[] = [];
    for (let at = 0; at < words.length; ) {
      const match = this.longestMatch(words, at);
      if (!match) rest.push(words[at]);
      at += match?.length ?? 1;
      if (!match) continue;
      if (match.function === undefined || OTHER_SUFFIXES.has(words[at])) return { kind: 'other' };
      found.push(match.function);
    }
    if (found.length === 0) return { kind: 'unknown' };
    if (rest.some((word) => OTHER_MEANING.has(word))) return { kind: 'other' };
    const isPlain = new Set(found).size === 1 && !rest.some((word) => HELPER_WORDS.has(word));
    return { kind: isPlain ? 'function' : 'related', function: found[0] };
  }

  /** The function, ours or not, that the most words from `at` spell. */
  private longestMatch(words: string[], at: number): { function: string | undefined; length: number } | undefined {
    for (let length = Math.min(MAX_WORDS_IN_FUNCTION, words.length - at); length > 0; length--) {
      const joined = words.slice(at, at + length).join('');
      // Ungluing across words could cut one in two, and leave the s of memcpy_s behind.
      for (const spelling of length === 1 ? [joined, joined.replace(GLUED, '$1')] : [joined]) {
        const known = this.bySpelling.get(spelling);
        if (known || OTHER_FUNCTIONS.has(spelling)) return { function: known, length };
      }
    }
    return undefined;
  }
}
