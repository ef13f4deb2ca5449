import type { Engine, EngineName } from './machine.ts';
import { builtinEngine } from './wasm/machine.ts';

/** Throws an InputError, with the install command, if the engine is missing. */
export async function loadEngine(name: EngineName): Promise<Engine> {
  if (name === 'builtin') return builtinEngine;
  return (await import('./unicorn/engine.ts')).loadUnicornEngine();
}
