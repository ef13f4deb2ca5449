import type { ConventionOptions } from '../options.ts';
import type { TwinOptions } from '../twins/options.ts';
import { matchesWildcard } from './wildcard.ts';

/** What the user says of the symbols, or the files, that match a pattern. */
export interface Rule extends ConventionOptions, TwinOptions {
  pattern: string;
  as?: string;
  /** Why it is not to be checked. */
  exclude?: string;
  /** Why it is known to fail. */
  expectedFailure?: string;
}

/** The name of a C++ function that is in no class or namespace, from its symbol. Any other symbol stays as it is. */
export function unmangled(symbol: string): string {
  const [head, length] = /^_?_ZL?(\d+)/.exec(symbol) ?? [];
  return head ? symbol.slice(head.length, head.length + Number(length)) : symbol;
}

/** macOS and 32-bit Windows put an underscore before every C name. */
export const matchesSymbol = (name: string, pattern: string): boolean =>
  matchesWildcard(name, pattern) || matchesWildcard(name, `_${pattern}`) || matchesWildcard(unmangled(name), pattern);

/** All that the rules say of a symbol. Where two differ, the later wins. */
export const ruleFor = (rules: readonly Rule[] = [], symbol: string): Omit<Rule, 'pattern'> =>
  Object.assign({}, ...rules.filter(({ pattern }) => matchesSymbol(symbol, pattern)));

/**
 * Why a file is excluded, if it is. Only a pattern with a slash, or the ending of a file, is about files. It matches
 * the start of the path, or anywhere in `inner`, the part within the project: the folders above are not the project's.
 */
export function exclusionOfFile(rules: readonly Rule[] = [], path: string, inner = path): string | undefined {
  const matches = (pattern: string): boolean =>
    /\/|\.\w+$/.test(pattern) &&
    ['', '/*']
      .map((rest) => pattern.replace(/^\.\/|\/$/g, '') + rest)
      .some((each) => matchesWildcard(path, each) || matchesWildcard(`/${inner}`, `*/${each}`));
  return rules.findLast(({ exclude, pattern }) => exclude !== undefined && matches(pattern))?.exclude;
}

/** The rules for `--exclude`. */
export const exclusions = (patterns: readonly string[]): Rule[] =>
  patterns.map((pattern) => ({ pattern, exclude: 'excluded' }));
