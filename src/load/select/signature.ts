/** Compares the prototype in a routine's debug information with the contract that its name suggests. */
import { type Contract, isBuffer, type Parameter } from '../../contracts/contract.ts';
import { signatureOf } from '../../contracts/roles.ts';
import { type CType, type Prototype, prototypeText } from '../../objects/prototype.ts';
import type { Guess } from '../../objects/routine.ts';

function suits(type: CType, parameter: Parameter, { wide }: Contract): boolean {
  if (!isBuffer(parameter) && parameter.type !== 'end') return type.kind === 'integer';
  if (type.kind !== 'pointer') return false;
  const { kind, size } = type.to;
  return kind === 'void' || (kind === 'integer' && size > 1 === Boolean(wide));
}

function suitsResult(type: CType, { returns, parameters }: Contract): boolean {
  if (returns === 'void') return true;
  if (type.kind === 'void') return parameters.some(({ type, ...rest }) => type === 'output' || 'append' in rest);
  if (returns === 'pointer' || returns === 'block') return type.kind === 'pointer';
  // A bool may mean "equal", and a narrower or unsigned type cannot be read as an int's sign.
  return type.kind === 'integer' && !type.values && (returns !== 'sign' || (type.isSigned && type.size >= 4));
}

/** Why a routine with this prototype cannot be taken for the function, if it cannot. */
export function mismatchOf(prototype: Prototype, contract: Contract): string | undefined {
  const { parameters, returns, isVariadic } = prototype;
  const takesTheSame =
    !isVariadic &&
    parameters.length === contract.parameters.length &&
    parameters.every(({ type }, index) => suits(type, contract.parameters[index], contract));
  if (takesTheSame && suitsResult(returns, contract)) return undefined;
  const difference = takesTheSame
    ? `whose result is not that of ${contract.name}`
    : `and not as ${signatureOf(contract)}`;
  return `it is declared as ${prototypeText(prototype)}, ${difference}; if it follows a contract, give --symbol NAME --as FUNCTION`;
}

/** The sizes that the prototype declares with a type that holds less than `size_t`. */
export function narrowSizes({ parameters }: Prototype, contract: Contract, bits: number): Guess['narrow'] {
  return Object.fromEntries(
    contract.parameters.flatMap(({ name, type: role }, index) => {
      const type = parameters[index]?.type;
      const width = role === 'size' && type?.kind === 'integer' ? 8 * type.size - Number(type.isSigned) : bits;
      return width < bits ? [[name, { type: type.name, most: 2 ** width - 1 }]] : [];
    }),
  );
}
