/** The routines that a source seems to define, by its text alone. That tells what to build, and what was missed. */
import { C_FILE } from '../build/options.ts';
import { functionsDefinedIn, withoutComments } from '../c-source.ts';
import type { FunctionNames } from '../select/names.ts';

export interface Written {
  symbol: string;
  function: string;
  line: number;
}

export const ASSEMBLY_FILE = /\.(s|sx|[nfm]?asm)$/i;
export const INCLUDED_ASSEMBLY = /\.(inc|mac|ash)$/i;
export const OTHER_LANGUAGE = /\.(rs|zig)$/;

export const isSource = (file: string): boolean =>
  [C_FILE, ASSEMBLY_FILE, INCLUDED_ASSEMBLY, OTHER_LANGUAGE].some((kind) => kind.test(file));

/** A label that no data follows, MASM's and FASM's `proc`, a macro such as `ENTRY(name)`, and Go's `TEXT`. */
const ASSEMBLY_HEAD =
  /^[ \t]*(?:([A-Za-z_][\w$@]*)(?::(?!\s{0,80}(?:(?:d|res)[bwdq]|equ|times|\.(?:byte|word|int|long|quad|asci[iz]|string|zero|skip|space))\b)|[ \t]+proc\b)|proc[ \t]+(\w+)|\w*(?:ENTRY|FUNC|LEAF)\w*[ \t]*\([ \t]*(\w+)|TEXT[ \t]+\w*·(\w+))/gim;
const FN_HEAD = /\bfn[ \t]+(\w+)[ \t]*\([^;{]{0,600}\{/g;

function headsIn(file: string, source: string): { name: string; index: number }[] {
  if (C_FILE.test(file)) return functionsDefinedIn(source);
  const heads = OTHER_LANGUAGE.test(file) ? withoutComments(source).matchAll(FN_HEAD) : source.matchAll(ASSEMBLY_HEAD);
  return Array.from(heads, (head) => ({ name: head.slice(1).find(Boolean) as string, index: head.index }));
}

export function routinesWrittenIn(file: string, source: string, names: FunctionNames): Written[] {
  const found = new Map<string, Written>();
  for (const { name: symbol, index } of headsIn(file, source)) {
    const naming = names.ofSymbol(symbol);
    if (naming.kind === 'function' && !found.has(symbol))
      found.set(symbol, { symbol, function: naming.function, line: source.slice(0, index).split('\n').length });
  }
  return [...found.values()];
}
