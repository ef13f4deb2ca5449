import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { LESSONS } from '../../src/lessons/lessons.ts';
import { fencepost } from '../support/command.ts';
import { scratchFolder } from '../support/system.ts';
import { reportOf } from '../trace/support.ts';

const cwd = scratchFolder();

describe('fencepost demo', () => {
  it('lists every lesson within 80 columns', () => {
    const lines = fencepost(['demo']).stdout.split('\n');
    expect(lines.slice(0, LESSONS.length).map((line) => line.trim().split(' ')[0])).toEqual(
      LESSONS.map(({ name }) => name),
    );
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
  });

  it('succeeds though a run in the lesson fails, and shows what its command prints', () => {
    const { status, stdout } = fencepost(['demo', 'overlap']);
    const run = fencepost(/^\$ fencepost (run .*)/m.exec(stdout)[1].split(' '));
    expect([status, run.status]).toEqual([0, 1]);
    expect(stdout).toContain(reportOf(run));
  });

  it('writes the starting code with its task, and never over a file', () => {
    expect(fencepost(['demo', 'overlap', '--start'], { cwd }).status).toBe(0);
    expect(readFileSync(join(cwd, 'overlap.s'), 'utf8')).toMatch(/my_memmove:.*\n# Exercise: Write memmove\n/s);
    expect(fencepost(['demo', 'simd', '--start', 'overlap.s'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('would overwrite'),
    });
    expect(readFileSync(join(cwd, 'overlap.s'), 'utf8')).toContain('my_memmove');
  });

  it('gives one hint, and says how to get the next', () => {
    const { stdout } = fencepost(['demo', 'overlap', '--hint']);
    expect(stdout).toMatch(/^1\. Write a forward loop.*\n\n2 more hints: fencepost demo overlap --hint 2\n$/s);
  });

  it('suggests the lesson that was meant', () => {
    expect(fencepost(['demo', 'bithak'])).toMatchObject({ status: 2, stderr: expect.stringContaining('bithack') });
  });
});
