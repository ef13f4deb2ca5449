import type { BufferParameter, CharParameter, Contract, Parameter, ResultType } from '../contract.ts';
import { BLOCK_ROLE, rolesOf } from '../roles.ts';
import { type Linear, variable } from './linear.ts';
import { type Buffer, type Char, lengthName, type Meaning, readableName } from './meaning.ts';
import { referenceOf } from './reference.ts';

export interface StandardContract extends Contract {
  meaning: Meaning;
}

/** A user's contract has no meaning, even under a standard name. */
export const hasMeaning = (contract: Contract): contract is StandardContract => 'meaning' in contract;

type Words<P extends readonly Parameter[]> = {
  [K in keyof P]: P[K] extends BufferParameter ? Buffer : P[K] extends CharParameter ? Char : Linear;
};

export interface Definition<P extends readonly Parameter[]> extends Omit<Contract<P, ResultType>, 'reference'> {
  /** After the parameters comes the block, for a function that returns one. */
  means(...parameters: [...Words<P>, Buffer]): Meaning;
}

/** A built-in function's contract. With a `wideName`, that of its twin for `wchar_t` too. */
export function standard<const P extends readonly Parameter[]>(
  { means, ...definition }: Definition<P>,
  wideName?: string,
): StandardContract[] {
  const declared = definition as Omit<Contract, 'reference'>;
  const roles = rolesOf(declared as Contract);
  const buffer = (name: string, index: number): Buffer => ({
    index,
    length: variable(lengthName(name)),
    readable: variable(readableName(name)),
  });
  const words = roles.slots.map(({ name, isBuffer, index }): Buffer | Char | Linear => {
    if (isBuffer) return buffer(name, index);
    return roles.scalars[index].type === 'char' ? { kind: 'char', scalar: index } : variable(name);
  });
  const meaning = means(...(words as Words<P>), buffer(BLOCK_ROLE.name, roles.buffers.length));
  const all = wideName ? [declared, { ...declared, name: wideName, wide: true }] : [declared];
  return all.map((each) => ({ ...each, meaning, reference: referenceOf(meaning, roles, each.wide === true) }));
}
