import { buffersOf, type Declaration, type Declared } from '../../signature/declaration.ts';
import { partsOf, valueIfDefined, variablesOf } from '../../signature/expression.ts';
import { nameOfInteger } from '../../signature/integers.ts';
import type { Contract, Parameter } from '../contract.ts';

/** The contract of a C signature. Its unit is the byte, and the harness runs a twin in place of a reference. */
export interface DeclaredContract extends Contract {
  declaration: Declaration;
}

export const isDeclared = (contract: Contract): contract is DeclaredContract => 'declaration' in contract;

function parameterOf(declared: Declared): Parameter {
  const { name, type } = declared;
  if (declared.kind === 'integer') {
    const { values } = declared.type.integer;
    return { name, type: nameOfInteger(declared.type.integer), ...(values && { values }) };
  }
  const { bound, isString, writable } = declared;
  const isFixed = bound !== undefined && variablesOf(bound.expression).length === 0;
  const size = isFixed ? Number(valueIfDefined(bound.expression, () => 0n) ?? 0) * type.size : undefined;
  return { name, type: isString ? 'string' : 'bytes', size, writable };
}

/** An assumption that mentions `d == s` lets a call work in place. */
const allowsSameBuffer = ({ assumptions }: Declaration): boolean =>
  assumptions
    .flatMap(({ expression }) => partsOf(expression))
    .some((part) => part.op === '==' && part.left.op === 'address' && part.right.op === 'address');

export const declaredContract = (declaration: Declaration): DeclaredContract => ({
  name: declaration.name,
  parameters: declaration.parameters.map(parameterOf),
  returns: declaration.returns,
  overlap: allowsSameBuffer(declaration) ? 'same' : undefined,
  declaration,
  reference: () => undefined,
});

/** In bytes, for each buffer. */
export const elementSizesOf = (contract: Contract, unit: number): number[] =>
  isDeclared(contract)
    ? buffersOf(contract.declaration).map(({ type }) => ([2, 4, 8].includes(type.size) ? type.size : 1))
    : contract.parameters.map(() => unit);
