import { join } from 'node:path';
import { normalizePath, type Plugin } from 'vite';
import { PACKAGE_ROOT } from '../../package-root.ts';

const inSource = (path: string): string => normalizePath(join(PACKAGE_ROOT, 'src', path));

const SWAPS = new Map([
  [inSource('x86/iced.ts'), inSource('playground/worker/iced.ts')],
  [inSource('assembler/keystone-module.ts'), inSource('playground/worker/keystone.ts')],
  [inSource('engines/symbolic/z3.ts'), inSource('playground/worker/z3.ts')],
]);

/** The parts of the libraries that need Node, and what takes their place. */
const PATCHES: Record<string, [RegExp, string][]> = {
  'iced_x86.js': [
    [/require\(`util`\)/, 'globalThis'],
    [
      /^const path = require\('path'\).*/ms,
      'module.exports.start = async (code) => { wasm = (await WebAssembly.instantiate(code, imports)).exports; };',
    ],
  ],
  'keystone.js': [[/require\("node:\w+"\)/g, 'undefined']],
  'z3-built.js': [[/require\('\w+'\)/g, 'undefined']],
};

/** Makes iced-x86, Keystone and Z3 fetch their WebAssembly, and fails the build if anything else needs Node. */
export const browserLoaders = (): Plugin => ({
  name: 'browser-loaders',
  enforce: 'pre',
  resolveId: {
    filter: { id: /^node:|\/(iced|keystone-module|z3)\.ts$/ },
    async handler(source, importer) {
      if (source.startsWith('node:')) this.error(`${importer} imports ${source}, which a browser lacks`);
      const id = SWAPS.get(normalizePath((await this.resolve(source, importer))?.id ?? ''));
      // The page shares modules with the worker, but has no use for the libraries.
      return id && { id, moduleSideEffects: false };
    },
  },
  transform: {
    filter: { id: /node_modules.*\/(iced_x86|keystone|z3-built)\.js$/ },
    handler(code, id) {
      return PATCHES[id.slice(id.lastIndexOf('/') + 1)].reduce((text, [pattern, replacement]) => {
        if (text.search(pattern) < 0) this.error(`${id} no longer matches ${pattern}`);
        return text.replace(pattern, replacement);
      }, code);
    },
  },
});
