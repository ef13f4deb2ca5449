/** Takes the place of src/assembler/keystone-module.ts. */
import instantiate from '@alexaltea/keystone-js';
import url from '@alexaltea/keystone-js/dist/keystone.wasm?url';
import type { KeystoneModule } from '../../assembler/keystone-module.ts';
import { compileFrom, instantiateFrom } from './compile.ts';

let compiled: Promise<WebAssembly.Module> | undefined;

export function fetchKeystone(): Promise<WebAssembly.Module> {
  compiled ??= compileFrom(url);
  return compiled;
}

export const loadKeystone = async (): Promise<KeystoneModule> => instantiateFrom(await fetchKeystone(), instantiate);
