import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { fencepost } from '../../support/command.ts';
import { describeWith, scratchFolder } from '../../support/system.ts';

const rows = readFileSync('fixtures/projects/manifest.tsv', 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t').map((cell) => (cell === '-' ? '' : cell)));

describeWith(['gcc', 'clang', 'nasm', 'fasm', 'libc6-dev'], 'the sample projects', () => {
  const cwd = scratchFolder();
  cpSync('fixtures/projects', cwd, { recursive: true });

  it.each(rows.map(([build, words, ...rest]) => [words, build, ...rest]))(
    'check %s',
    (words, build, status, kind, names) => {
      const [tool, ...args] = build.split(' ');
      if (tool) execFileSync(tool, args, { cwd });
      const result = fencepost(['check', ...words.split(' '), '--depth', 'quick'], { cwd });
      const report = result.stdout + result.stderr;
      expect(result.status, report).toBe(Number(status));
      expect(report).toContain(kind);
      expect(report).toContain(names);
    },
  );
});
