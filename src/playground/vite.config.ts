import { join } from 'node:path';
import { defineConfig } from 'vite';
import { PACKAGE_ROOT } from '../package-root.ts';
import { embedCatalogue } from './build/embed.ts';
import { browserLoaders } from './build/loaders.ts';
import { licenceNotices } from './build/notices.ts';
import { POLICY } from './policy.ts';

const notices = licenceNotices();

export default defineConfig({
  base: './',
  logLevel: 'warn',
  plugins: [
    embedCatalogue(),
    browserLoaders(),
    notices.collect(),
    notices.emit(),
    { name: 'policy', transformIndexHtml: (html) => html.replace('{policy}', POLICY) },
  ],
  worker: {
    format: 'es',
    plugins: () => [embedCatalogue(), browserLoaders(), notices.collect()],
    // The command line loads the assembler late, and the worker needs it at once.
    rolldownOptions: { checks: { ineffectiveDynamicImport: false } },
  },
  build: {
    outDir: join(PACKAGE_ROOT, 'dist', 'playground'),
    emptyOutDir: true,
    target: 'es2023',
    // The policy allows no data: URLs.
    assetsInlineLimit: 0,
    modulePreload: false,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 2000,
    rolldownOptions: { checks: { pluginTimings: false } },
  },
});
