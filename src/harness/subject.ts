import { type Contract, MAX_BUFFERS, type ResultType } from '../contracts/contract.ts';
import { type Roles, rolesOf } from '../contracts/roles.ts';
import type { Engine, EngineName } from '../engines/machine.ts';
import { InputError } from '../errors.ts';
import { hex } from '../objects/locate.ts';
import { HIGH_IMAGE_BASE, IMAGE_BASE } from '../objects/program.ts';
import type { Routine } from '../objects/routine.ts';
import {
  ABIS,
  type Abi,
  type ArgumentPlace,
  ON_WINDOWS_32,
  ownedStack,
  type PrivateConvention,
  placesOf,
} from '../x86/conventions.ts';
import { PAGE } from '../x86/image.ts';
import { applyConvention } from './caller/private-convention.ts';
import { homeOf, isFree } from './memory/addresses.ts';

export const READ_POLICIES = ['page', 'aligned', 'exact'] as const;
export type ReadPolicy = (typeof READ_POLICIES)[number];

/** A contract under one ABI: all that is needed to make sense of a case. */
export interface Callee {
  contract: Contract;
  roles: Roles;
  /** As a private convention has changed it, if there is one. */
  abi: Abi;
  /** Where each parameter arrives, in the signature's order. */
  places: ArgumentPlace[];
  /** How many bytes of arguments the routine takes off the stack. */
  popped: number;
  /** The contract's result type, or `void` if the convention has no place for a result. */
  returns: ResultType;
  /** The bytes in one unit. */
  unit: number;
}

export interface Conditions {
  engineName: EngineName;
  engine: Engine;
  reads: ReadPolicy;
  /** Multiplies the instruction budget. */
  budget: number;
}

/** A routine, what it must do, and how it is to be run and judged. */
export interface Subject extends Callee, Conditions {
  routine: Routine;
}

export function calleeOf(contract: Contract, standard: Abi, convention?: PrivateConvention): Callee {
  const { abi, places } = convention
    ? applyConvention(standard, contract, convention)
    : { abi: standard, places: placesOf(standard, contract.parameters.length) };
  return {
    contract,
    roles: rolesOf(contract),
    abi,
    places,
    popped: abi.popsArguments ? ownedStack(abi, places) - abi.bits / 8 : 0,
    returns: abi.result === undefined ? 'void' : contract.returns,
    unit: contract.wide ? abi.wideUnit : 1,
  };
}

/** An executable cannot be moved, and the stack and the buffers have their own places. */
function checkImagePlace({ program: { base, image, bits }, name }: Routine): void {
  if (base === IMAGE_BASE || base === HIGH_IMAGE_BASE) return;
  const end = base + image.length;
  const homes = Array.from({ length: MAX_BUFFERS }, (_, index) => homeOf(index, bits));
  if (isFree({ start: base, end }, bits) && homes.every((home) => end < home - PAGE || base > home + PAGE)) return;
  throw new InputError(
    `this executable must lie at ${hex(base)}, where no program can be put; give its objects instead`,
    { file: name },
  );
}

/** The ABI of a routine's system, which the code that it calls follows too. */
export const systemAbiOf = ({ abi, program }: Routine): Abi =>
  program.isForWindows && program.bits === 32 ? { ...ABIS[abi], ...ON_WINDOWS_32 } : ABIS[abi];

export function subjectOf(routine: Routine, contract: Contract, conditions: Conditions): Subject {
  checkImagePlace(routine);
  return { routine, ...calleeOf(contract, systemAbiOf(routine), routine.convention), ...conditions };
}
