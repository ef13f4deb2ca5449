import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { loadSubject } from '../../src/load/subjects.ts';
import { PLAIN } from '../../src/report/style.ts';
import { wordsOf } from '../../src/teaching/lessons/call.ts';
import { LESSONS } from '../../src/teaching/lessons/lessons.ts';
import { playLesson } from '../../src/teaching/lessons/play.ts';
import { lessonText } from '../../src/teaching/lessons/text.ts';
import { fencepost } from '../support/command.ts';

describe('a played lesson', () => {
  it.each(LESSONS)('fits 80 columns, and its commands mean its calls to a shell: $name', async (lesson) => {
    const blocks = await playLesson(lesson, loadSubject);
    const lines = lessonText(lesson, blocks, PLAIN);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
    const commands = lines.join('\n').match(/(?<=^\$ )fencepost(.*\\\n)*.*/gm);
    const script = ['fencepost() { shift; printf "%s|" "$@"; echo; }', ...commands].join('\n');
    const calls = blocks.flatMap((block) => block.call ?? []);
    expect(execFileSync('sh', ['-c', script], { encoding: 'utf8' })).toBe(
      calls.map((call) => `${wordsOf(call).join('|')}|\n`).join(''),
    );
  });
});

describe('fencepost demo', () => {
  it('lists every lesson within 80 columns', () => {
    const lines = fencepost(['demo']).stdout.split('\n');
    expect(lines.slice(0, 12).map((line) => line.trim().split(' ')[0])).toEqual(LESSONS.map(({ name }) => name));
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
  });

  it('succeeds though a run in the lesson fails, and shows what its command prints', () => {
    const { status, stdout } = fencepost(['demo', 'overlap']);
    const run = fencepost(/^\$ fencepost (run .*)/m.exec(stdout)[1].split(' '));
    expect([status, run.status]).toEqual([0, 1]);
    expect(stdout).toContain(run.stdout);
  });

  it('suggests the lesson that was meant', () => {
    expect(fencepost(['demo', 'bithak'])).toMatchObject({ status: 2, stderr: expect.stringContaining('bithack') });
  });
});
