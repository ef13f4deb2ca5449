/** The string routines in a C source that are static or inline, and so leave no symbol unless the compiler is asked. */
import { CONTRACTS } from '../../contracts/known.ts';
import { identifiersIn } from '../build/defines.ts';
import { functionsDefinedIn, withoutComments } from '../c-source.ts';
import { FunctionNames, functionOf } from '../select/names.ts';

/** One that another routine for the same function uses is a part of that, and may count on what it has done. */
export function hiddenRoutinesIn(source: string): { name: string; isPart: boolean }[] {
  const names = new FunctionNames([...CONTRACTS.keys()]);
  const code = withoutComments(source);
  const routines = functionsDefinedIn(source).flatMap((each, at, all) => {
    const naming = names.ofSymbol(each.name);
    if (naming.kind !== 'function') return [];
    return {
      ...each,
      function: functionOf(naming),
      words: new Set(identifiersIn(code.slice(each.index, all[at + 1]?.index))),
    };
  });
  return routines
    .filter(({ isHidden }) => isHidden)
    .map(({ name, function: own }) => ({
      name,
      isPart: routines.some((other) => other.name !== name && other.function === own && other.words.has(name)),
    }));
}
