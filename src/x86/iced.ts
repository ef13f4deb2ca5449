import { createRequire } from 'node:module';
import type * as Iced from 'iced-x86';

export type IcedLibrary = typeof Iced;

let library: IcedLibrary | undefined;

/**
 * iced-x86, loaded on first use since that takes as long as Node's own start-up.
 * The playground's build swaps this file for one that fetches the library.
 */
export function iced(): IcedLibrary {
  library ??= createRequire(import.meta.url)('iced-x86') as IcedLibrary;
  return library;
}
