import type { Contract } from '../../contracts/contract.ts';
import { CONTRACTS } from '../../contracts/known.ts';
import type { Statement, Statements } from '../scene/situation.ts';
import { append } from './append.ts';
import { compare } from './compare.ts';
import { copy } from './copy.ts';
import { scan } from './scan.ts';
import { search } from './search.ts';

export const STATEMENTS: Statements = { ...scan, ...search, ...compare, ...copy, ...append };

export const isStandard = (contract: Contract): boolean => CONTRACTS.get(contract.name) === contract;

/** A user's contract has none, even under a standard name. */
export const statementOf = (contract: Contract): Statement | undefined =>
  isStandard(contract) ? STATEMENTS[contract.name] : undefined;
