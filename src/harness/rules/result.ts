/** What makes a result right. */

import type { ResultType } from '../../contracts/contract.ts';
import { INTEGER_NAMES, type IntegerName, integerNamed } from '../../signature/integers.ts';
import type { Abi } from '../../x86/conventions.ts';

/** How many bytes of its register a result takes. The rest may hold anything. */
export function resultSize(type: ResultType, { bits }: Abi): number {
  const integer = integerNamed(type);
  if (integer) return integer.bits / 8;
  if (type === 'size' || type === 'pointer' || type === 'block') return bits / 8;
  return type === 'byte' || type === 'void' ? 1 : 4;
}

/** What a result must have in common with the expected one: all of it, its sign, whether it is zero, or nothing. */
export type Likeness = 'value' | 'sign' | 'truth' | 'none';

export const LIKENESS: Record<ResultType, Likeness> = {
  ...(Object.fromEntries(INTEGER_NAMES.map((name) => [name, 'value'])) as Record<IntegerName, Likeness>),
  size: 'value',
  pointer: 'value',
  int: 'value',
  byte: 'value',
  sign: 'sign',
  status: 'truth',
  block: 'truth',
  void: 'none',
};

export function resultMatches(type: ResultType, result: number, expected: number): boolean {
  if (result === expected) return true;
  const likeness = LIKENESS[type];
  if (likeness === 'sign') return result * expected > 0;
  return likeness === 'none' || (likeness === 'truth' && result !== 0 && expected !== 0);
}
