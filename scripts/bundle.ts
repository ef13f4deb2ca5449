/**
 * A build step. Node takes longer to load a hundred small modules than a call takes, so the command is bundled,
 * and as CommonJS, whose loader is already running when Node starts.
 */
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { type BuildOptions, build } from 'rolldown';
import { isPackage } from './is-package.ts';

/** Commander is needed at every start, and the others come only as ES modules. */
const BUNDLED = ['commander', '@exodus/bytes', 'shlex'];
const isBundled = (id: string): boolean => BUNDLED.some((name) => id === name || id.startsWith(`${name}/`));
const notice = BUNDLED.map(
  (name) => `/*! Includes ${name}.\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`,
).join('\n');
const shared: BuildOptions = {
  platform: 'node',
  external: (id) => isPackage(id) && !isBundled(id),
  preserveEntrySignatures: 'allow-extension',
};

rmSync('dist/command', { recursive: true, force: true });
await build({
  ...shared,
  input: 'cli.ts',
  output: {
    dir: 'dist/command',
    format: 'cjs',
    entryFileNames: 'fencepost.cjs',
    chunkFileNames: '[name].cjs',
    comments: false,
    postFooter: ({ isEntry }) => (isEntry ? notice : ''),
  },
});
await build({ ...shared, input: 'src/library/worker.ts', output: { dir: 'dist/command/worker' } });
chmodSync('dist/command/fencepost.cjs', 0o755);
