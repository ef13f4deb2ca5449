/** Takes the place of src/assembler/keystone-module.ts. */
import instantiate from '@alexaltea/keystone-js';
import url from '@alexaltea/keystone-js/dist/keystone.wasm?url';
import type { KeystoneModule } from '../../assembler/keystone-module.ts';
import { compileFrom } from './compile.ts';

let compiled: Promise<WebAssembly.Module> | undefined;

export function fetchKeystone(): Promise<WebAssembly.Module> {
  compiled ??= compileFrom(url);
  return compiled;
}

export async function loadKeystone(): Promise<KeystoneModule> {
  const code = await fetchKeystone();
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) =>
      WebAssembly.instantiate(code, imports).then(receive, reject);
    instantiate({ print: () => {}, printErr: () => {}, instantiateWasm }).then(resolve, reject);
  });
}
