import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { check } from '../../../src/index.ts';
import { fencepost } from '../../support/command.ts';
import { BAD_STRLEN, GOOD_STRLEN, projectMaker, routine } from './support.ts';

const make = projectMaker();
const [good, bad] = [routine('ft_strlen', GOOD_STRLEN), routine('ft_strlen', BAD_STRLEN)];
const checkIn = (cwd: string, ...words: string[]) => fencepost(['check', '--depth', 'quick', ...words], { cwd });
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

describe('a class', () => {
  const cwd = make({
    '=cmd,"x"/a.asm': good,
    'bad/a.asm': bad,
    'bad/fencepost.json': '{ "exclude": "ft_strlen" }',
    'broken/a.asm': routine('ft_strlen', 'mvo rax, 1'),
    'endless/a.asm': routine('ft_strlen', 'mov rax, rdi; .again: jmp .again'),
    'local/a.asm': good.replace('global ft_strlen', ''),
    'open/a.asm': routine('ft_strlen', 'mov rax, rdi; syscall; ret'),
  });
  const folders = ['=cmd,"x"', 'bad', 'broken', 'endless', 'local', 'open'];

  it('ends in a table, also as CSV, and has a JUnit suite for each folder', () => {
    const { status, stdout, stderr } = checkIn(
      cwd,
      ...folders,
      '--require',
      'ft_strlen',
      '--csv',
      'marks.csv',
      '--junit',
      'all.xml',
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^broken\/a.asm:3: /)]);
    expect(stdout).toMatch(/ {2}local +missing\n {2}open +not checked\n$/);
    expect(read(cwd, 'marks.csv')).toBe(
      `project,strlen\n"'=cmd,""x""",pass\nbad,fail\nbroken,did not build\nendless,fail\nlocal,missing\nopen,not checked\n`,
    );
    const suites = [
      ...read(cwd, 'all.xml').matchAll(/<testsuite name="(\w+)" tests="(\d)" failures="(\d)" errors="(\d)"/g),
    ];
    expect(suites.map((each) => each.slice(1).join(' '))).toEqual([
      'bad 1 1 0',
      'broken 1 0 1',
      'endless 1 1 0',
      'local 2 1 0',
      'open 1 0 1',
    ]);
  });

  it("ignores a submission's configuration, even from within it", () => {
    expect(checkIn(join(cwd, 'bad'), '.', '../local').status).toBe(1);
  });

  it('is the same to the library, which does not reject for a bad file', async () => {
    const result = await check(
      ['bad', 'broken'].map((each) => join(cwd, each)),
      { depth: 'quick', jobs: 1 },
    );
    expect(result).toMatchObject({ verdict: 'fail', errors: [{ file: join(cwd, 'broken/a.asm'), line: 3 }] });
    expect(result.projects.map((each) => each.functions.strlen)).toEqual(['fail', 'did not build']);
    await expect(check(join(cwd, 'broken/a.asm'))).rejects.toThrow('mvo');
  });
});

describe('what is not checked', () => {
  const cwd = make({ 'a.asm': good, 'b.asm': routine('ft_isdigit') });

  it('is in the JSON and in JUnit, and fails only --strict', () => {
    const { status, json } = checkIn(cwd, '.', '--json', '--junit', 'new.xml');
    expect([status, json().skipped, json().errors]).toMatchObject([
      0,
      [{ routine: 'b.asm', symbol: 'ft_isdigit' }],
      [],
    ]);
    expect(read(cwd, 'new.xml')).toMatch(/name="ft_isdigit".*\n *<skipped message="no contract/);
    expect(checkIn(cwd, '.', '--strict').status).toBe(1);
    expect(checkIn(cwd, '.', '--strict', '--exclude', 'ft_is*').status).toBe(0);
  });

  it('a missing file is status 2 and no pass, and the others are still checked', () => {
    const { status, json } = checkIn(cwd, 'nope.s', 'a.asm', '--json');
    expect([status, json()]).toMatchObject([
      2,
      { verdict: 'inconclusive', results: [{ verdict: 'pass' }], errors: [{ file: 'nope.s' }] },
    ]);
  });

  it('an earlier JUnit report does not survive even a bad option', () => {
    expect(checkIn(cwd, '.', '--junit', 'old.xml').status).toBe(0);
    expect(checkIn(cwd, '.', '--reads', 'exakt', '--junit', 'old.xml').status).toBe(2);
    expect(existsSync(join(cwd, 'old.xml'))).toBe(false);
  });

  it('in a large library is counted, and only string routines are named', () => {
    const others = Array.from({ length: 30 }, (_, index) => routine(`other_${index}`)).join('');
    const { stdout } = checkIn(make({ 'a.asm': good + routine('memswap') + others }), '.');
    expect(stdout).toMatch(/Not checked: 31 routines.*\n(.*\n)? {2}memswap: /);
    expect(stdout).not.toContain('other_1');
  });
});

describe('fencepost.json', () => {
  const withConfig = (config: object, files: object) =>
    make({ 'fencepost.json': `\ufeff${JSON.stringify(config)}`, ...files });

  it("gives options, and a symbol's function, convention and exclusion", () => {
    const cwd = withConfig(
      {
        reads: 'exact',
        strict: true,
        define: { LAST: -1, ELSEWHERE: 1 },
        symbols: { size_of: { as: 'strlen', arguments: ['rsi'] }, 'ft_*': { exclude: 'not ours' } },
      },
      { 'a.asm': routine('size_of', GOOD_STRLEN.replace('rdi', 'rsi').replace('-1', 'LAST')), 'b.asm': bad },
    );
    const { status, json } = checkIn(cwd, '.', '--json');
    expect([status, json()]).toMatchObject([
      0,
      { results: [{ symbol: 'size_of', reads: 'exact' }], skipped: [{ reason: 'excluded: not ours' }] },
    ]);
    expect(fencepost(['run', 'strlen/byte', 'a', '--reads', 'page', '--json'], { cwd }).json().reads).toBe('page');
  });

  it('a failure may be expected, and still replays; a pass is then reported', () => {
    const config = { symbols: { ft_strlen: { expectedFailure: 'counts the terminator' } } };
    const cwd = withConfig(config, { 'bad.asm': bad, 'good.asm': good });
    const { status, json } = checkIn(cwd, 'bad.asm', '--json');
    expect([status, json().results]).toMatchObject([
      0,
      [{ verdict: 'fail', expectedFailure: 'counts the terminator' }],
    ]);
    expect(fencepost(json().results[0].findings[0].reproduce, { cwd }).status).toBe(1);
    expect(checkIn(cwd, 'good.asm')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('it was expected to fail'),
    });
  });

  it.each([
    ['{\n"reads": "exact",\n}', /^fencepost.json:3: this is not JSON/],
    ['[]', /the file must be an object/],
    ['{ "raeds": "exact" }', /no setting "raeds"; did you mean reads\?/],
    ['{ "reads": "exakt" }', /reads: .*did you mean exact\?/],
    ['{ "strict": "yes" }', /strict: give true or false/],
    ['{ "symbols": { "f": { "abi": "win65" } } }', /symbols: f: abi: .*did you mean win64\?/],
    ['{ "symbols": { "f": { "as": "strlne" } } }', /strlne: no contract has that name; did you mean strlen\?/],
    ['{ "contract": "mine.mjs" }', /could run code/],
    ['{ "cflags": "-O2 -fplugin=./x.so" }', /could run code/],
  ])('%s is refused', (text, message) => {
    expect(checkIn(make({ 'fencepost.json': text, 'a.asm': good }), '.')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

it('a routine that asks cpuid is checked at each level, and its finding replays', () => {
  const [result] = checkIn('fixtures/projects', 'cpuid-dispatch.s', '--json').json().results;
  expect(result.levels.map((each) => each.verdict)).toEqual(['fail', 'fail', 'pass', 'pass']);
  expect(result.coverage.unreached).toEqual([]);
  expect(fencepost(result.findings[0].reproduce, { cwd: 'fixtures/projects' }).status).toBe(1);
});
