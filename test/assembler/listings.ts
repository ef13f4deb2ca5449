import { fileURLToPath } from 'node:url';
import { runTool } from './compare.ts';

const LOOPS = fileURLToPath(new URL('loops.c', import.meta.url));

/** Every set of flags, in both syntaxes and both modes. */
export const inEveryForm = (flagSets) =>
  flagSets.flatMap((flags) => ['att', 'intel'].flatMap((syntax) => [32, 64].map((bits) => ({ flags, syntax, bits }))));

export const LEVELS = ['-O0', '-O1', '-O2', '-O3'];

export const listingOf = (compiler, { flags, syntax, bits }) =>
  runTool(compiler, ['-S', `-m${bits}`, `-masm=${syntax}`, ...flags.split(' '), LOOPS, '-o', '-']);
