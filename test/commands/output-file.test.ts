import { spawnSync } from 'node:child_process';
import { lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { OutputFile } from '../../src/commands/output-file.ts';
import { GOOD_STRLEN, projectMaker, routine } from '../load/find/support.ts';
import { CLI, fencepost } from '../support/command.ts';

const make = projectMaker();
const source = routine('my_strlen', GOOD_STRLEN);
const CHECK = ['check', 'a.asm', '--depth', 'quick'];
const read = (cwd, file) => readFileSync(`${cwd}/${file}`, 'utf8');

describe('a file that fencepost did not write', () => {
  it.each([
    ['--csv', 'roster.csv', 'name,mail\nann,a@example.org\n'],
    ['--csv', 'projects.csv', 'project,owner\nalpha,ann\n'],
    ['--csv', 'list.csv', 'project\nalpha\n'],
    ['--csv', 'annotated.csv', 'project,strlen,remark\nann,pass,late\n'],
    ['--csv', 'heading.csv', 'project,strlen\n'],
    ['--junit', 'other.xml', '<?xml version="1.0"?>\n<testsuites name="vitest" tests="1">\n</testsuites>\n'],
    ['--junit', 'b.sx', 'ret\n'],
  ])('survives %s %s, with or without a mistyped option', (option, file, text) => {
    const cwd = make({ 'a.asm': source, [file]: text });
    expect(fencepost([...CHECK, option, file, '--dpeth'], { cwd }).status).toBe(2);
    expect(fencepost([...CHECK, option, file], { cwd })).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('would overwrite'),
    });
    expect(read(cwd, file)).toBe(text);
  });

  it('survives if it appears during the work', async () => {
    const cwd = make({});
    const output = new OutputFile(`${cwd}/out`, { option: '--x', isOurs: () => false });
    writeFileSync(`${cwd}/out`, 'mine');
    await expect(output.write('report')).rejects.toThrow('would overwrite');
    expect([readdirSync(cwd), read(cwd, 'out')]).toEqual([['out'], 'mine']);
  });
});

it('an empty file and an earlier report are replaced, also through a link', () => {
  const cwd = make({ 'a.asm': source, 'real.csv': '' });
  symlinkSync('real.csv', `${cwd}/link.csv`);
  for (const _ of ['first', 'again'])
    expect(fencepost([...CHECK, '--csv', 'link.csv', '--junit', 'new/r.xml'], { cwd }).status).toBe(0);
  expect(read(cwd, 'real.csv')).toBe('project,strlen\n(named targets),pass\n');
  expect(lstatSync(`${cwd}/link.csv`).isSymbolicLink()).toBe(true);
});

it.each([
  [[...CHECK, '--csv', 'a.asm/marks.csv'], /is a file, not a folder/],
  [[...CHECK, '--junit', 'out/'], /is a directory/],
  [[...CHECK, '--junit', ''], /needs the name of a file/],
  [[...CHECK, '--junit', `new/${'x'.repeat(300)}`], /too long/],
  [[...CHECK, '--junit', 'r', '--csv', './r'], /need a file each/],
  [['prove', 'a.asm', '--junit', 'b.s'], /a name for code/],
  [['run', 'absent.s', 'hi', '--emit-c', 'a.asm/r.c'], /is a file, not a folder/],
])('a bad path is refused before the work: %j', (words, reason) => {
  const cwd = make({ 'a.asm': source });
  expect(fencepost(words, { cwd })).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(reason) });
  expect(readdirSync(cwd)).toEqual(['a.asm']);
});

it('a report that does not fit leaves no part of itself', () => {
  const cwd = make({ 'a.asm': routine('my_strlen') });
  const limited = ['-c', 'ulimit -f 1; exec "$@"', 'sh', process.execPath, CLI, ...CHECK];
  const { status } = spawnSync('sh', [...limited, '--junit', 'r.xml', '--csv', 'small.csv'], { cwd });
  expect([status, readdirSync(cwd).sort()]).toEqual([2, ['a.asm', 'small.csv']]);
});
