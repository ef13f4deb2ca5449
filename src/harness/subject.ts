import type { Contract, ResultType } from '../contracts/contract.ts';
import { type Roles, rolesOf } from '../contracts/roles.ts';
import type { Engine, EngineName } from '../engines/machine.ts';
import type { Routine } from '../objects/routine.ts';
import {
  ABIS,
  type Abi,
  type ArgumentPlace,
  ON_WINDOWS_32,
  ownedStack,
  type PrivateConvention,
} from '../x86/conventions.ts';
import { applyConvention, usualPlaces } from './caller/private-convention.ts';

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
    : { abi: standard, places: usualPlaces(standard, contract) };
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

/** The ABI of a routine's system, which the code that it calls follows too. */
export const systemAbiOf = ({ abi, program }: Routine): Abi =>
  program.isForWindows && program.bits === 32 ? { ...ABIS[abi], ...ON_WINDOWS_32 } : ABIS[abi];
