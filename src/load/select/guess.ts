/** What is taken on trust about a routine whose function the user has not named. */
import { CONTRACTS } from '../../contracts/known.ts';
import { labelOf } from '../../objects/library.ts';
import { prototypeAt } from '../../objects/prototype.ts';
import type { Guess } from '../../objects/routine.ts';
import type { SelectOptions } from './candidates.ts';
import { matchesSymbol, ruleFor } from './rules.ts';
import type { Entry } from './selection.ts';
import { narrowSizes } from './signature.ts';

/** Whether the user has said which function a symbol is. */
export const isStated = ({ as, rules, require = [] }: SelectOptions, symbol: string): boolean =>
  (as ?? ruleFor(rules, symbol).as) !== undefined || require.some((pattern) => matchesSymbol(symbol, pattern));

/** `lacksResult` is for a function that is declared void, and so is judged by what it writes. */
export function guessFor(
  { definition, function: name, isLoose = false }: Entry,
  options: SelectOptions,
): { guess?: Guess; lacksResult?: boolean } {
  if (isStated(options, labelOf(definition))) return {};
  const [prototype, contract] = [prototypeAt(definition), (options.known ?? CONTRACTS).get(name)];
  if (!prototype || !contract) return { guess: { isLoose } };
  return {
    guess: { isLoose, narrow: narrowSizes(prototype, contract, definition.object.bits) },
    lacksResult: prototype.returns.kind === 'void' && contract.returns !== 'void',
  };
}
