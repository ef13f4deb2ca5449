import { readFileSync } from 'node:fs';
import { defineConfig, type RolldownOptions } from 'rolldown';

const notice = `/*! Includes commander.\n\n${readFileSync('node_modules/commander/LICENSE', 'utf8')}*/`;
const shared: RolldownOptions = {
  platform: 'node',
  external: /^(?!commander$)[^./]/,
  preserveEntrySignatures: 'allow-extension',
};

/** Node takes longer to load a hundred small modules than a call takes to run, so the command is bundled. */
export default defineConfig([
  {
    ...shared,
    input: 'cli.ts',
    output: {
      dir: 'dist',
      chunkFileNames: 'command/[name].js',
      comments: false,
      postFooter: ({ isEntry }) => (isEntry ? notice : ''),
    },
  },
  { ...shared, input: 'src/sweep/worker.ts', output: { file: 'dist/command/worker.js', codeSplitting: false } },
]);
