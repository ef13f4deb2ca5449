import type { Contract } from '../contracts/contract.ts';
import { type Contracts, withStandardContracts } from '../contracts/known.ts';

/** The standard contracts, and those that the user's JavaScript modules export. */
export async function loadContracts(files: readonly string[]): Promise<{ contracts: Contracts; own: Contract[] }> {
  const load = async (file: string): Promise<Contract[]> => (await import('./contract-module.ts')).contractsIn(file);
  const own = (await Promise.all(files.map(load))).flat();
  return { contracts: withStandardContracts(own), own };
}
