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

// Bytecode that was kept for an earlier bundle must not outlive it.
rmSync('dist/command', { recursive: true, force: true });
await build({ ...shared, input: 'launch.ts', output: { file: 'dist/command/fencepost.cjs', format: 'cjs' } });
await build({
  ...shared,
  input: 'cli.ts',
  output: {
    dir: 'dist/command',
    format: 'cjs',
    entryFileNames: 'main.cjs',
    chunkFileNames: '[name].cjs',
    comments: false,
    postFooter: ({ isEntry }) => (isEntry ? notice : ''),
  },
});
const WORKERS = { 'src/sweep/running/worker.ts': 'worker.js', 'src/prove/running/worker.ts': 'prove-worker.js' };
for (const [input, name] of Object.entries(WORKERS))
  await build({ ...shared, input, output: { file: `dist/command/${name}`, codeSplitting: false } });
chmodSync('dist/command/fencepost.cjs', 0o755);
