#!/usr/bin/env node
/**
 * The installed command. It runs the bundle of cli.ts from the bytecode that the build has kept, since compiling it
 * takes a third of a short run. Code that is run this way can `require`, but cannot `import()`.
 */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(import.meta.dirname, 'main.cjs');
/** Bytecode suits only the Node that made it. */
export const BYTECODE: string = `${filename}.${process.version}-${process.platform}-${process.arch}`;
export const script: Script = new Script(Module.wrap(readFileSync(filename, 'utf8')), {
  filename,
  cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
});

// The other chunks require this one.
const main = new Module(filename);
const load = createRequire(filename);
load.cache[filename] = main;
script.runInThisContext()(main.exports, load, main, filename, import.meta.dirname);
main.loaded = true;
