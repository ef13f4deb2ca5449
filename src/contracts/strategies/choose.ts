import { InputError } from '../../errors.ts';
import type { Contract, StrategyName } from '../contract.ts';
import { isDeclared } from '../declared/contract.ts';
import { DeclaredStrategy } from '../declared/strategy.ts';
import type { Roles, Signature } from '../roles.ts';
import { AppendStrategy } from './append.ts';
import { Blend } from './blend.ts';
import { CompareStrategy } from './compare.ts';
import { CopyStrategy } from './copy.ts';
import { ScanStrategy } from './scan.ts';
import { SpanStrategy } from './span.ts';
import type { Strategy } from './strategy.ts';
import { SubstringStrategy } from './substring.ts';

const NEEDS: Record<StrategyName, string> = {
  scan: 'an input, and no string to append to',
  span: 'an input, and a set with a length of its own',
  compare: 'two inputs',
  substring: 'a haystack, and then a needle with a length of its own',
  copy: 'a buffer to write to, and no string to append to',
  append: 'a string to append to, and an input',
};

/** Every strategy that can make inputs for these parameters. */
function fitting(contract: Contract, roles: Roles): Record<StrategyName, Strategy[]> {
  const { buffers } = roles;
  const appended = buffers.findIndex(({ appends }) => appends);
  const set = buffers.findIndex((each) => each.set !== false);
  const inputs = [...buffers.keys()].filter(
    (index) => buffers[index].type !== 'output' && index !== appended && index !== set,
  );
  const [first, second] = inputs;
  const other = set >= 0 ? set : second;
  const isPair = first !== undefined && other !== undefined && buffers[first].until < 0 && buffers[other].until < 0;
  const sharesCount = (index: number): boolean =>
    buffers.some(({ count }, at) => at !== index && count >= 0 && count === buffers[index].count);
  const isSought = isPair && buffers[other].fixedCount < 0 && !sharesCount(other);
  const sides = buffers[set]?.set === 'skip' ? [true] : buffers[set]?.set === 'stop' ? [false] : [false, true];
  const when = (fits: boolean, make: () => Strategy): Strategy[] => (fits ? [make()] : []);
  return {
    append: when(appended >= 0 && first !== undefined, () => new AppendStrategy(contract, roles, [first], appended)),
    compare: when(isPair && set < 0, () => new CompareStrategy(contract, roles, [first, second])),
    substring: when(isSought && set < 0, () => new SubstringStrategy(contract, roles, first, other)),
    span: sides.flatMap((skips) => when(isSought, () => new SpanStrategy(contract, roles, first, other, skips))),
    copy: when(
      appended < 0 && buffers.some(({ writable }) => writable),
      () => new CopyStrategy(contract, roles, inputs.slice(0, 1)),
    ),
    scan: when(appended < 0 && first !== undefined, () => new ScanStrategy(contract, roles, [first])),
  };
}

/** Parameters do not tell `strcmp` from `strstr` or `strspn`, so a contract like those gets all three in turn. */
function likeliest({ returns }: Contract, fits: Record<StrategyName, Strategy[]>): Strategy[] {
  const onlyCompares = fits.compare.length > 0 && (returns === 'sign' || fits.copy.length > 0);
  const pairs = onlyCompares ? fits.compare : [...fits.compare, ...fits.substring, ...fits.span];
  return [fits.append, pairs, fits.copy].find((choice) => choice.length > 0) ?? fits.scan;
}

/** The strategy that the contract names, or else whichever fit it. Throws an InputError if the named one does not. */
export function strategyOf({ contract, roles }: Pick<Signature, 'contract' | 'roles'>): Strategy {
  if (isDeclared(contract)) return new DeclaredStrategy(contract, roles);
  const fits = fitting(contract, roles);
  const name = contract.strategy;
  const chosen = name ? fits[name] : likeliest(contract, fits);
  if (name && chosen.length === 0)
    throw new InputError(`contract ${contract.name}: the ${name} strategy needs ${NEEDS[name]}`);
  // None fits a lone set, or a string to append to with nothing to append. Those are scanned.
  return chosen.length > 1 ? new Blend(chosen) : (chosen[0] ?? new ScanStrategy(contract, roles, [0]));
}
