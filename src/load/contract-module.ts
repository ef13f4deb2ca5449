import { register } from 'node:module';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Contract } from '../contracts/contract.ts';
import { defineContract } from '../contracts/define.ts';
import { InputError } from '../errors.ts';
import { PACKAGE_ROOT } from '../package-root.ts';
import { readUserFile, statOf } from './read-file.ts';

// This module is loaded only when there is a contract to import.
register(pathToFileURL(join(PACKAGE_ROOT, 'dist/src/load/own-package.js')));

export async function contractsIn(file: string): Promise<Contract[]> {
  readUserFile(file);
  try {
    // The time in the address makes `--watch` load an edited file afresh.
    const exported = await import(`${pathToFileURL(resolve(file)).href}?${statOf(file)?.mtimeMs}`);
    const candidates = [...new Set([exported.default ?? Object.values(exported)].flat())];
    if (candidates.length === 0)
      throw new InputError('it exports no contract; use export default defineContract({ … })');
    return candidates.map((each) => defineContract(each));
  } catch (error) {
    const reason = error instanceof Error ? error.message.split('\n')[0] : String(error);
    throw new InputError((error as Error)?.name === 'InputError' ? reason : `cannot load it: ${reason}`, { file });
  }
}
