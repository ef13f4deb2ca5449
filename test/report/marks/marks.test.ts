import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { projectMaker, routine } from '../../load/find/support.ts';
import { check, mark, RIGHT, strdup, WRONG } from '../../load/marking/support.ts';
import { CLI } from '../../support/command.ts';

const make = projectMaker();
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

describe('points', () => {
  const cwd = make({
    'fencepost.json': JSON.stringify({
      points: { ft_strlen: 2, ft_strdup: 8 },
      costs: { 'malloc-failure': 0.25, 'stack-alignment': 0.1, 'abi-violation': 0.5 },
    }),
    'ann/a.asm': RIGHT + strdup(),
    'bob/a.asm': WRONG + strdup('unchecked'),
    'cy/a.asm': strdup('misaligned', 'clobbers'),
    'di/a.asm': routine('ft_strlen', 'mov rax, rdi; syscall; ret') + strdup('unchecked', 'short'),
  });
  const args = ['ann', 'bob', 'cy', 'di', '--csv', 'marks.csv'];

  it('are cut by each kind of fault, in the table and the CSV', () => {
    const { stdout } = check(cwd, args);
    expect(stdout.slice(stdout.lastIndexOf('  project')).split('\n')).toEqual([
      '  project  strdup    strlen       total',
      '  ann      pass      pass         10/10',
      '  bob      fail a    fail e       6/10',
      '  cy       fail b c  missing      3.2/10',
      '  di       fail d    not checked  0/10, 2 undecided',
      '',
      '  a: malloc-failure',
      '  b: saved-register',
      '  c: stack-alignment',
      '  d: write-out-of-bounds',
      '  e: wrong-result',
      '',
    ]);
    expect(read(cwd, 'marks.csv').split('\n')).toEqual([
      'project,strdup,strlen,strdup points,strlen points,total,out of,undecided',
      'ann,pass,pass,8,2,10,10,0',
      'bob,fail,fail,6,0,6,10,0',
      'cy,fail,missing,3.2,0,3.2,10,0',
      'di,fail,not checked,0,,0,10,2',
      '',
    ]);
  });

  it('are in the JSON, and a CSV is replaced only until a teacher fills it in', () => {
    const { status, json } = mark(cwd, ['bob'], ['--csv', 'marks.csv']);
    expect([status, json.projects[0]]).toMatchObject([
      1,
      { total: 6, outOf: 10, undecided: 0, marks: [{ points: 6 }, { points: 0 }] },
    ]);
    writeFileSync(join(cwd, 'marks.csv'), read(cwd, 'marks.csv').replace('6,0,6', '6,1,6'));
    expect(check(cwd, args).stderr).toContain('would overwrite');
  });

  it('are cut once for a path that only a failed malloc takes, whatever goes wrong on it', () => {
    const root = make({ 'a/a.asm': strdup().replace(/jz \.done/, 'jnz .copy\nret\n.copy:') });
    expect(mark(root, ['a'], []).marks).toEqual({ a: 'fail malloc-failure' });
  });

  it.each([
    [{ require: 'ft_strlen', points: { ft_strlne: 1 } }, /ft_strlne is not required; did you mean ft_strlen/],
    [{ points: { ft_strlen: -1 } }, /points: ft_strlen: give a number/],
    [{ costs: { 'over-read': 25 } }, /costs: over-read: give a share from 0 to 1/],
    [{ costs: { overread: 1 } }, /did you mean over-read/],
  ])('refuse %j', (config, message) => {
    const { status, stderr } = check(make({ 'fencepost.json': JSON.stringify(config), 'a/a.asm': RIGHT }), ['a']);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});

describe('--feedback', () => {
  const cwd = make({
    "class/o'hara <b>/src/a.asm": `%include "step.inc"\nextern count\n${routine('ft_strlen', 'call count; STEP; ret')}`,
    "class/o'hara <b>/count.asm": RIGHT.replaceAll('ft_strlen', 'count'),
    "class/o'hara <b>/inc/step.inc": '%define STEP inc rax\n',
    "class/o'hara <b>/fencepost.json": '{ "as": "memset", "syntax": "att" }',
    'class/zed/a.asm': 'global ft_strlen\nft_strlen: mvo ``` <script>\n',
    'class/yvonne/a.asm': RIGHT,
  });
  const args = [
    "class/o'hara <b>/",
    'class/zed',
    join(cwd, 'class/yvonne'),
    '--require',
    'ft_strlen',
    '--feedback',
    'out',
  ];
  beforeAll(() => void check(cwd, args));

  it('has the marks, the finding and a command that works in a copy of the folder', () => {
    const text = read(cwd, "out/o'hara _b_.md");
    expect(text).toContain('| `ft_strlen` | fail: wrong-result |');
    expect(text).toContain('✗ ft_strlen (src/a.asm, x86-64 System V): returns the wrong result');
    const home = make({});
    cpSync(join(cwd, args[0]), home, { recursive: true });
    const command = /again: fencepost (.*)/.exec(text)?.[1];
    const again = spawnSync('sh', ['-c', `"$0" "$1" ${command}`, process.execPath, CLI], {
      cwd: home,
      encoding: 'utf8',
    });
    expect([again.status, again.stdout]).toEqual([1, expect.stringContaining('returns the wrong result')]);
  });

  it("names nobody else and no path of the teacher's, and keeps a source's text in a block", () => {
    expect(readdirSync(join(cwd, 'out')).sort()).toEqual(["o'hara _b_.md", 'yvonne.md', 'zed.md']);
    expect(read(cwd, 'out/yvonne.md')).not.toMatch(/hara|zed|class|\/tmp/);
    expect(read(cwd, 'out/zed.md')).toMatch(/^````text\na\.asm:2: .*\n {4}ft_strlen: mvo ``` <script>\n````$/m);
  });

  it('replaces its own reports, and none that a teacher has added to', () => {
    expect(check(cwd, ['class/yvonne', '--feedback', 'out']).status).toBe(0);
    appendFileSync(join(cwd, 'out/yvonne.md'), 'Well done.\n');
    expect(check(cwd, args).stderr).toContain('out/yvonne.md: --feedback would overwrite');
  });

  it('tells folders of one name apart', () => {
    const root = make({ 'ann/src/a.asm': RIGHT, 'Ann/src/a.asm': RIGHT, 'bob/src/a.asm': RIGHT });
    execFileSync(
      'sh',
      ['-c', '"$0" "$1" check ann/src Ann/src bob/src --depth quick --feedback out', process.execPath, CLI],
      { cwd: root },
    );
    expect(readdirSync(join(root, 'out')).sort()).toEqual(['Ann-2.md', 'ann.md', 'bob.md']);
  });
});

describe('--gradescope', () => {
  const cwd = make({
    'source/fencepost.json': '{ "points": { "ft_strlen": 2, "ft_strdup": 4 }, "costs": { "malloc-failure": 0.25 } }',
    'submission/a.asm': strdup('unchecked'),
    'submission/fencepost.json': '{ "points": { "ft_strdup": 100 }, "costs": { "malloc-failure": 0 } }',
  });

  it('gives a test for each routine, all as plain text', () => {
    for (const _ of ['first', 'again'])
      expect(
        check(cwd, ['submission', '--config', 'source/fencepost.json', '--gradescope', 'results/results.json']).status,
      ).toBe(1);
    expect(JSON.parse(read(cwd, 'results/results.json'))).toMatchObject({
      score: 3,
      output_format: 'text',
      test_output_format: 'text',
      tests: [
        {
          name: 'ft_strdup',
          score: 3,
          max_score: 4,
          status: 'failed',
          output: expect.stringContaining('fencepost run a.asm'),
        },
        { name: 'ft_strlen', score: 0, max_score: 2, status: 'failed', output: expect.stringContaining('is missing') },
      ],
    });
  });

  it("ignores the submission's own settings, and takes only one project", () => {
    check(join(cwd, 'submission'), ['.', '--gradescope', '../own.json']);
    expect(JSON.parse(read(cwd, 'own.json')).score).toBe(0);
    expect(check(cwd, ['submission', 'source', '--gradescope', 'r.json']).stderr).toContain('is for one project');
  });
});

it('JUnit has the file of each routine, and a body for a missing one', () => {
  const cwd = make({ 'a/a.asm': RIGHT });
  check(cwd, ['a', '--require', 'ft_strlen,ft_strdup', '--junit', 'r.xml']);
  expect(read(cwd, 'r.xml')).toMatch(/name="ft_strlen \(sysv64\)".* file="a\/a.asm">/);
  expect(read(cwd, 'r.xml')).toContain('>ft_strdup is required, and is missing from a: nothing defines it</failure>');
});
