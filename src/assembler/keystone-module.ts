import { createRequire } from 'node:module';

export interface KeystoneHandle {
  asm(text: string): { failed: boolean; mc: Uint8Array };
}

export interface KeystoneModule {
  ARCH_X86: number;
  MODE_32: number;
  MODE_64: number;
  Keystone: new (architecture: number, mode: number) => KeystoneHandle;
}

/** A new instance of Keystone.js. The playground's build swaps this file for one that fetches the library. */
export function loadKeystone(): Promise<KeystoneModule> {
  const instantiate = createRequire(import.meta.url)('@alexaltea/keystone-js');
  return instantiate({ print: () => {}, printErr: () => {} });
}
