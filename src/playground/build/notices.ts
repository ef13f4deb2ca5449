import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';
import { PACKAGE_ROOT } from '../../package-root.ts';

function noticeOf(folder: string): string {
  const { name, version, license, repository } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} is bundled, but has no licence file`);
  const source = repository ? `\nSource: ${repository.url ?? repository}` : '';
  return `${'='.repeat(80)}\n${name} ${version} (${license})${source}\n\n${readFileSync(join(folder, file), 'utf8')}`;
}

/** `collect` notes the packages in a bundle, the page's or the worker's; `emit` writes all their licences. */
export function licenceNotices(): Record<'collect' | 'emit', () => Plugin> {
  const folders = new Set<string>();
  return {
    collect: () => ({
      name: 'collect-licences',
      renderStart() {
        for (const id of this.getModuleIds()) {
          const folder = /^[^\0]*\/node_modules\/(@[^/]+\/)?[^/]+/.exec(id)?.[0];
          if (folder) folders.add(folder);
        }
      },
    }),
    emit: () => ({
      name: 'emit-licences',
      generateBundle() {
        const source = [PACKAGE_ROOT, ...[...folders].sort()].map(noticeOf).join('\n');
        this.emitFile({ type: 'asset', fileName: 'licences.txt', source });
      },
    }),
  };
}
