import { InputError } from '../../errors.ts';
import { NeedsTool, shown, splitWord } from '../statement.ts';
import { bytesOfText, textOf } from '../text.ts';
import { type Scope, valueOfText } from './conditions.ts';
import { isName, isString, NAME, stringOfBytes } from './literals.ts';
import { solidWordsOf, splitList } from './words.ts';

const MACRO_NAME = new RegExp(`^(?:%\\$+[\\w.?@#~]+|${NAME.source})`, 'u');

export function bytesOfLiteral({ grammar }: Scope, text = ''): number[] {
  if (!isString(text)) throw new InputError('this takes a string in quotes');
  return grammar.bytesOf(text);
}

const expandedBytes = (scope: Scope, text: string): number[] =>
  bytesOfLiteral(scope, scope.definitions.expand(text).trim());

export const textOfBytes = (bytes: number[]): string => textOf(Uint8Array.from(bytes));

function concatenation(scope: Scope, text: string): string {
  const literals = solidWordsOf(scope.definitions.expand(text)).filter((word) => word !== ',');
  return stringOfBytes(literals.flatMap((literal) => bytesOfLiteral(scope, literal)));
}

/** Takes `string start, length`. The start counts from 1, and a length of -1 reaches the end. */
function substring(scope: Scope, text: string): string {
  const [literal, ...rest] = solidWordsOf(scope.definitions.expand(text));
  const bytes = bytesOfLiteral(scope, literal);
  const numbers = splitList(rest.slice(Number(rest[0] === ',')).join(''));
  const [first = 1, length = 1] = numbers.map((each) => Number(scope.grammar.constant(each)));
  const start = Math.max(first - 1, 0);
  return stringOfBytes(bytes.slice(start, Math.max(length < 0 ? bytes.length + length + 1 : start + length, 0)));
}

/** How each directive that defines a single-line macro makes its body. */
const BODIES = new Map<string, (scope: Scope, text: string) => string>([
  ['define', (_, text) => text],
  ['xdefine', ({ definitions }, text) => definitions.expand(text)],
  ['assign', (scope, text) => String(valueOfText(scope, text))],
  ['defstr', ({ definitions }, text) => stringOfBytes(bytesOfText(definitions.expand(text)))],
  ['deftok', (scope, text) => textOfBytes(expandedBytes(scope, text))],
  ['strlen', (scope, text) => String(expandedBytes(scope, text).length)],
  ['strcat', concatenation],
  ['substr', substring],
]);

export const ASSIGNMENT_NAMES = [...BODIES.keys()].flatMap((name) => [`%${name}`, `%i${name}`]);

/** The name that opens a directive's text, and the rest as it stands. */
export function takeMacroName({ definitions }: Scope, text: string): [string, string] {
  const [name] = splitWord(text, MACRO_NAME);
  if (!name) throw new InputError("the macro's name is missing");
  return [definitions.contexts.resolve(name), text.slice(name.length)];
}

/** Carries out one of `ASSIGNMENT_NAMES`. */
export function assign(scope: Scope, directive: string, text: string): void {
  const ignoresCase = directive.startsWith('%i');
  const kind = directive.slice(ignoresCase ? 2 : 1);
  const [name, rest] = takeMacroName(scope, text);
  const list = kind.endsWith('define') ? /^\(([^)]*)\)/.exec(rest) : undefined;
  const parameters = list ? splitList(list[1].trim()) : undefined;
  const odd = parameters?.find((parameter) => !isName(parameter));
  if (odd !== undefined) throw new InputError(`the parameter "${shown(odd)}" is not a plain name`);
  if (kind === 'xdefine' && parameters?.some((parameter) => scope.definitions.has(parameter))) {
    throw new NeedsTool('a parameter has the name of a macro; rename it, or use --assembler system');
  }
  const body = BODIES.get(kind)?.(scope, rest.slice(list?.[0].length).trim()) ?? '';
  scope.definitions.define({ name, parameters, body }, ignoresCase);
}
