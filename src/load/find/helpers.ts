/** A C file that is not checked may still define what a checked routine needs, as ctype.c does for strcasecmp. */
import { functionsDefinedIn } from '../c-source.ts';
import { bitsOfInput, type Input } from '../inputs.ts';
import { affinity } from '../select/affinity.ts';
import { FunctionNames } from '../select/names.ts';
import { sourceText } from './includes.ts';
import type { Opener } from './opener.ts';

/** A routine's own helpers are few. Far beyond them lies the rest of a C library or a kernel. */
const MOST_HELPERS = 12;

/** A line that gives a variable its value, and its name: the last word before that. */
const VARIABLE =
  /^(?!extern|static|typedef)(?:\w[\w \t*]{0,100}?[ \t*(]+)?(\w+)\)?[ \t]*(?:\[[^\]\n]{0,50}\])?[ \t]*=/gm;

const definedIn = (source: string): Set<string> =>
  new Set([
    ...functionsDefinedIn(source).flatMap(({ name, isHidden }) => (isHidden ? [] : name)),
    ...Array.from(source.matchAll(VARIABLE), ([, name]) => name),
  ]);

const undefinedIn = ({ library }: Input): string[] =>
  (library.isFallback ? [] : library.objects()).flatMap(({ symbols }) =>
    symbols.filter(({ section }) => section === 'undefined').map(({ name }) => name),
  );

/** Builds those of the spare files that the string routines need. One that does not build is passed over. */
export async function openHelpers(
  inputs: readonly Input[],
  spare: readonly string[],
  opener: Opener,
  functions: readonly string[],
): Promise<Input[]> {
  const names = new FunctionNames(functions);
  const defined = new Set(inputs.flatMap(({ library }) => library.exportedNames()));
  const needy = inputs.filter(({ library }) =>
    library.exportedNames().some((name) => names.ofSymbol(name).kind === 'function'),
  );
  const [helpers, tried] = [[] as Input[], new Set<string>()];
  let definitions: Map<string, Set<string>> | undefined;
  for (const input of needy) {
    const wanted = undefinedIn(input);
    needy.push(...inputs.filter((each) => !needy.includes(each) && wanted.some((name) => each.library.find(name))));
    for (const name of wanted.filter((each) => !defined.has(each))) {
      definitions ??= new Map(spare.map((file) => [file, definedIn(sourceText(file))]));
      const [file] = spare
        .filter((each) => definitions?.get(each)?.has(name))
        .sort(
          (a, b) =>
            affinity(input.library.name, b, bitsOfInput(input)) - affinity(input.library.name, a, bitsOfInput(input)),
        );
      if (file === undefined || tried.has(file) || tried.size >= MOST_HELPERS) continue;
      tried.add(file);
      const { input: helper } = await opener.openOne(file, bitsOfInput(input));
      if (!helper) continue;
      helpers.push(helper);
      needy.push(helper);
    }
  }
  return helpers;
}
