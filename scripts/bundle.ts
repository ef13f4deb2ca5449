/**
 * A build step. Node takes longer to load a hundred small modules than a call takes, so the command is bundled,
 * and as CommonJS, whose loader is already running when Node starts.
 */
import { chmodSync, readFileSync } from 'node:fs';
import { type BuildOptions, build } from 'rolldown';
import { isPackage } from './is-package.ts';

const notice = `/*! Includes commander.\n\n${readFileSync('node_modules/commander/LICENSE', 'utf8')}*/`;
const shared: BuildOptions = {
  platform: 'node',
  external: (id) => id !== 'commander' && isPackage(id),
  preserveEntrySignatures: 'allow-extension',
};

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
await build({
  ...shared,
  input: 'src/sweep/worker.ts',
  output: { file: 'dist/command/worker.js', codeSplitting: false },
});
chmodSync('dist/command/fencepost.cjs', 0o755);
