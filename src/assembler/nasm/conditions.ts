import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import type { Definitions } from './definitions.ts';
import type { NasmGrammar } from './grammar.ts';
import { isName, isNumber, isString } from './literals.ts';
import { type MacroTable, parseSignature } from './macros.ts';
import { solidWordsOf } from './words.ts';

/** What the preprocessor's directives work on. */
export interface Scope {
  assembly: Assembly;
  grammar: NasmGrammar;
  definitions: Definitions;
  macros: MacroTable;
}

type Test = (scope: Scope, text: string) => boolean;

export const valueOfText = ({ grammar, definitions }: Scope, text: string): bigint =>
  grammar.constant(definitions.expand(text));

const ofWords =
  (holds: (words: string[]) => boolean): Test =>
  ({ definitions }, text) =>
    holds(solidWordsOf(definitions.expand(text)));

const identical = (fold: (word: string) => string): Test =>
  ofWords((words) => {
    const comma = words.indexOf(',');
    if (comma < 0) throw new InputError('this takes two texts, with a comma between them');
    const compared = words.map((word) => fold(isString(word) ? `"${word.slice(1, -1)}` : word));
    return compared.slice(0, comma).join('\n') === compared.slice(comma + 1).join('\n');
  });

const defined: Test = ({ definitions }, text) => {
  const names = solidWordsOf(text).map((word) => definitions.contexts.resolve(word));
  if (!names.length || !names.every(isName)) throw new InputError("this takes a macro's name");
  return names.some((name) => definitions.has(name));
};

/** By what follows `%if`, `%ifn`, `%elif` or `%elifn`. */
const TESTS = new Map<string, Test>([
  ['', (scope, text) => valueOfText(scope, text) !== 0n],
  ['def', defined],
  ['macro', ({ macros }, text) => macros.overlaps(parseSignature(text, false))],
  ['ctx', ({ definitions }, text) => solidWordsOf(text).includes(definitions.contexts.topName ?? '')],
  ['idn', identical((word) => word)],
  ['idni', identical((word) => word.toLowerCase())],
  ['id', ofWords(([first = '']) => isName(first))],
  ['num', ofWords((words) => isNumber(words.find((word) => word !== '-' && word !== '+') ?? ''))],
  ['str', ofWords(([first = '']) => isString(first))],
  ['token', ofWords((words) => words.length === 1)],
  ['empty', ofWords((words) => words.length === 0)],
]);

export const CONDITION_NAMES = [...TESTS.keys()].flatMap((name) =>
  ['%if', '%ifn', '%elif', '%elifn'].map((stem) => stem + name),
);

/** The test that a directive such as `%elifndef` makes. */
export function testOf(directive: string): Test | undefined {
  const name = directive.replace(/^%(el)?if/, '');
  const opposite = name.startsWith('n') ? TESTS.get(name.slice(1)) : undefined;
  return TESTS.get(name) ?? (opposite && ((scope, text) => !opposite(scope, text)));
}
