import type { Definition } from '../../objects/library.ts';
import { didYouMean } from '../../suggest.ts';
import { identifiersIn } from '../build/defines.ts';
import type { Input } from '../inputs.ts';
import { NO_ASSIGNMENT } from '../marking/assignment.ts';
import type { LoadOptions } from '../options.ts';
import { isCodeLabel } from '../select/labels.ts';
import { FunctionNames, functionOf, stemOf } from '../select/names.ts';
import { matchesSymbol, ruleFor } from '../select/rules.ts';
import { sourceText } from './includes.ts';
import type { LeftOut, Missing } from './project.ts';

const COMMENT_OR_USE = /(;|#\s|\/\/|\b(extern|extrn|call[lq]?|jmp)\b).*/gi;

/** The names that a file which did not build may define. */
const namesIn = (file: string): string[] => [...new Set(identifiersIn(sourceText(file).replace(COMMENT_OR_USE, '')))];

/** The functions that files seem to hold: the one in a file's name, or else those in its text. */
export function functionsIn(files: readonly string[], functions: readonly string[]): string[] {
  const names = new FunctionNames(functions);
  return files.flatMap((file) => {
    const naming = names.ofFile(file);
    if (naming.kind === 'function') return [naming.function];
    const namings = namesIn(file).map((word) => names.ofSymbol(word));
    return namings.flatMap((each) => (each.kind === 'function' ? each.function : []));
  });
}

/** Whether a file that did not build has the symbol in its name or its text. */
export const mayDefine = (file: string, symbol: string): boolean =>
  [stemOf(file), ...namesIn(file)].some((name) => matchesSymbol(name, symbol));

const exportedAs = ({ library }: Input, symbol: string): Definition[] =>
  library.exportedNames().flatMap((name) => (matchesSymbol(name, symbol) && library.find(name)) || []);

export const exportedCode = (input: Input, symbol: string): Definition[] =>
  exportedAs(input, symbol).filter(isCodeLabel);

function whyMissing(
  symbol: string,
  inputs: readonly Input[],
  leftOut: readonly LeftOut[],
  rivals: readonly string[],
): string {
  const [data] = inputs.flatMap((input) => exportedAs(input, symbol));
  if (data) return `${data.object.name} exports that name, but no code follows it`;
  const hider = inputs
    .flatMap(({ library }) => (library.isFallback ? [] : library.objects()))
    .find(({ symbols }) => symbols.some(({ name, section }) => section !== 'undefined' && matchesSymbol(name, symbol)));
  if (hider) return `it is a label in ${hider.name}, but is not declared global`;
  const passedOver = leftOut.find(({ file }) => matchesSymbol(stemOf(file), symbol));
  if (passedOver) return `${passedOver.file} is left out: ${passedOver.reason}`;
  return `nothing defines it${didYouMean(symbol, rivals).replace(/did you mean (.*)\?/, 'is $1 a misspelling?')}`;
}

/** The required symbols that nothing exports. One that a file which did not build has in its name or text may well be there. */
export function missingFrom(
  inputs: readonly Input[],
  brokenFiles: readonly string[],
  leftOut: readonly LeftOut[],
  { rules, functions, assignment: { required } = NO_ASSIGNMENT }: LoadOptions,
): Missing[] {
  const names = new FunctionNames(functions);
  const functionIn = (symbol: string) => ruleFor(rules, symbol).as ?? functionOf(names.ofSymbol(symbol));
  // ft_strcpy is no misspelling of ft_strcmp.
  const rivalsOf = (symbol: string) =>
    inputs
      .flatMap(({ library }) => library.exportedNames())
      .filter((name) => !required.some((each) => each.symbol === name))
      .filter((name) => [undefined, functionIn(symbol)].includes(functionIn(name)));
  return required
    .filter(({ symbol }) => !inputs.some((input) => exportedCode(input, symbol).length > 0))
    .filter(({ symbol }) => !brokenFiles.some((file) => mayDefine(file, symbol)))
    .map(({ symbol }) => ({ symbol, reason: whyMissing(symbol, inputs, leftOut, rivalsOf(symbol)) }));
}
