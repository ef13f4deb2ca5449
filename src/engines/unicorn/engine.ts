import type { Engine } from '../machine.ts';
import { loadLibrary } from './library.ts';
import { UnicornMachine } from './machine.ts';

/** Throws an InputError, with the install command, if koffi or libunicorn 2 is missing. */
export async function loadUnicornEngine(): Promise<Engine> {
  const library = await loadLibrary();
  return (program, heap, bus) => new UnicornMachine(library, program, heap, bus);
}
