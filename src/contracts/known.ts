import type { Contract } from './contract.ts';
import { appending } from './functions/appending.ts';
import { comparing } from './functions/comparing.ts';
import { copying } from './functions/copying.ts';
import { scanning } from './functions/scanning.ts';
import { searching } from './functions/searching.ts';

export type Contracts = ReadonlyMap<string, Contract>;

/** By name. One of the user's own replaces a standard one of the same name. */
export const withStandardContracts = (own: readonly Contract[]): Contracts =>
  new Map(
    [...scanning, ...searching, ...comparing, ...copying, ...appending, ...own].map((contract) => [
      contract.name,
      contract,
    ]),
  );

export const CONTRACTS: Contracts = withStandardContracts([]);

/** Other names for standard functions, each with the name of its contract. */
export const OTHER_NAMES: ReadonlyMap<string, string> = new Map([
  ['index', 'strchr'],
  ['rindex', 'strrchr'],
  ['explicit_bzero', 'bzero'],
  ['stricmp', 'strcasecmp'],
  ['strnicmp', 'strncasecmp'],
  ['__memcmpeq', 'bcmp'],
  ['timingsafe_bcmp', 'bcmp'],
  ['CRYPTO_memcmp', 'bcmp'],
  ['sodium_memcmp', 'bcmp'],
]);

/** By its own name or another. A user's contract that is called `index` comes before `strchr`. */
export const contractNamed = (contracts: Contracts, name: string): Contract | undefined =>
  contracts.get(name) ?? contracts.get(OTHER_NAMES.get(name) ?? name);
