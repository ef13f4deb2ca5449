import { didYouMean } from '../../suggest.ts';
import { identifiersIn } from '../build/defines.ts';
import type { Input } from '../inputs.ts';
import type { LoadOptions } from '../options.ts';
import { FunctionNames, functionOf, stemOf } from '../select/names.ts';
import { matchesSymbol, ruleFor } from '../select/rules.ts';
import { sourceText } from './includes.ts';
import type { Missing } from './project.ts';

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

function whyMissing(symbol: string, inputs: readonly Input[], exported: readonly string[]): string {
  const hider = inputs
    .flatMap(({ library }) => (library.isFallback ? [] : library.objects()))
    .find(({ symbols }) => symbols.some(({ name, section }) => section !== 'undefined' && matchesSymbol(name, symbol)));
  if (hider) return `it is a label in ${hider.name}, but is not declared global`;
  return `nothing defines it${didYouMean(symbol, exported).replace(/did you mean (.*)\?/, 'is $1 a misspelling?')}`;
}

/** The required symbols that nothing exports. One that a file which did not build has in its name or text may well be there. */
export function missingFrom(inputs: readonly Input[], brokenFiles: readonly string[], options: LoadOptions): Missing[] {
  const { require: required = [], rules, functions } = options;
  if (required.length === 0) return [];
  const names = new FunctionNames(functions);
  const exported = inputs.flatMap(({ library }) => library.exportedNames());
  const possible = [...exported, ...brokenFiles.map(stemOf), ...brokenFiles.flatMap(namesIn)];
  const functionIn = (symbol: string) => ruleFor(rules, symbol).as ?? functionOf(names.ofSymbol(symbol));
  // ft_strcpy is no misspelling of ft_strcmp.
  const rivalsOf = (symbol: string) =>
    exported.filter((name) => !required.includes(name) && [undefined, functionIn(symbol)].includes(functionIn(name)));
  return [...new Set(required)]
    .filter((symbol) => !possible.some((name) => matchesSymbol(name, symbol)))
    .map((symbol) => ({
      symbol,
      reason: whyMissing(symbol, inputs, rivalsOf(symbol)),
      function: functionIn(symbol),
    }));
}
