import { comparing } from './comparing.ts';
import type { Contract } from './contract.ts';
import { copying } from './copying.ts';
import { scanning } from './scanning.ts';

export type Contracts = ReadonlyMap<string, Contract>;

/** By name. One of the user's own replaces a standard one of the same name. */
export const withStandardContracts = (own: readonly Contract[]): Contracts =>
  new Map([...scanning, ...comparing, ...copying, ...own].map((contract) => [contract.name, contract]));

export const CONTRACTS: Contracts = withStandardContracts([]);
