import type { Contract } from '../contracts/contract.ts';
import { type Roles, rolesOf } from '../contracts/roles.ts';
import type { Engine, EngineName } from '../engines/machine.ts';
import type { Routine } from '../objects/routine.ts';
import { ABIS, type Abi } from '../x86/conventions.ts';

export const READ_POLICIES = ['page', 'aligned', 'exact'] as const;
export type ReadPolicy = (typeof READ_POLICIES)[number];

/** A contract under one ABI: all that is needed to make sense of a case. */
export interface Callee {
  contract: Contract;
  roles: Roles;
  abi: Abi;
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

export function calleeOf(contract: Contract, abi: Abi): Callee {
  return { contract, roles: rolesOf(contract), abi, unit: contract.wide ? abi.wideUnit : 1 };
}

export function subjectOf(routine: Routine, contract: Contract, conditions: Conditions): Subject {
  return { routine, ...calleeOf(contract, ABIS[routine.abi]), ...conditions };
}
