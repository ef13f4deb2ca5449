import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { CLI, fencepost } from '../support/command.ts';
import { intel, kindsOf, STRLEN } from '../support/subjects.ts';
import { describeWith, scratchFolder } from '../support/system.ts';

const folder = scratchFolder();
const BAD = 'fixtures/faults/01-strlen.bad.s';
const quick = (...words: string[]) => fencepost(['check', '--depth', 'quick', ...words]);
const timeless = (text: string) => text.replace(/"elapsedMs": [\d.]+/g, '');

function saved(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

function findings(engine: string) {
  it('an unaligned strlen is a read-fault, with its line', () => {
    const { status, json } = quick(BAD, '--engine', engine, '--json');
    expect([status, json().results[0].engine]).toEqual([1, engine]);
    expect(json().results[0].findings).toMatchObject([{ kind: 'read-fault', line: 11 }]);
    expect(fencepost(json().results[0].findings[0].reproduce).status).toBe(1);
  });

  it.each([
    ['a misaligned movdqa', 'movdqa xmm0, [rdi]', 'cpu-exception'],
    ['an endless loop', '2: jmp 2b', 'no-return'],
  ])('%s is a finding', (_, extra, kind) => {
    const { status, json } = quick(
      saved(`${engine}-strlen.s`, intel(`${extra}; ${STRLEN}; ret`)),
      '--engine',
      engine,
      '--json',
    );
    expect([status, kindsOf(json().results[0])]).toEqual([1, [kind]]);
  });
}

describe('on the built-in engine', () => findings('builtin'));
describeWith(['libunicorn2'], 'on Unicorn', () => {
  findings('unicorn');

  it('routines without AVX pass, on worker threads, and those with it are inconclusive', () => {
    const { status, json } = quick(
      'strlen',
      'memmove',
      '--engine',
      'unicorn',
      '--shard',
      '2/12',
      '--jobs',
      '2',
      '--json',
    );
    for (const { routine, verdict } of json().results)
      expect([routine, verdict]).toEqual([routine, routine.endsWith('avx2') ? 'inconclusive' : 'pass']);
    expect(status).toBe(3);
  });
});

it.each([
  ['strlen/sse2', [0, 0, 1]],
  ['strlen/byte', [0, 0, 0]],
])('%s under page, aligned and exact exits with %j', (target, statuses) => {
  expect(['page', 'aligned', 'exact'].map((policy) => quick(target, '--reads', policy).status)).toEqual(statuses);
});

describe('sharing the work', () => {
  const targets = [BAD, 'pitfalls/memmove-forward-only', 'strlen'];

  it('the number of jobs never changes the report', () => {
    const [one, three] = ['1', '3'].map(
      (jobs) => fencepost(['check', ...targets, '--json', '--depth', 'quick', '--jobs', jobs]).stdout,
    );
    expect(timeless(three)).toBe(timeless(one));
  });

  it('nor does splitting one sweep between jobs', () => {
    const [one, two] = ['1', '2'].map(
      (jobs) => fencepost(['check', BAD, '--json', '--depth', 'deep', '--shard', '1/9', '--jobs', jobs]).stdout,
    );
    expect(timeless(two)).toBe(timeless(one));
  });

  it('the shards together cover the same cases', () => {
    const totals = (...shards: string[]) => {
      const results = shards.map((shard) => quick('memmove/avx2', '--json', '--shard', shard).json().results[0]);
      return ['cases', 'instructions'].map((field) => results.reduce((sum, each) => sum + each[field], 0));
    };
    expect(totals('1/3', '2/3', '3/3')).toEqual(totals('1/1'));
  });

  it('an empty shard is no pass', () => {
    expect(quick('strlen/byte', '--shard', '9999/9999').status).toBe(3);
  });

  it('another seed gives other cases', () => {
    const [first, second] = ['1', '2'].map(
      (seed) => quick('strlen/byte', '--json', '--seed', seed).json().results[0].instructions,
    );
    expect(first).not.toBe(second);
  });
});

describe("users' text stays text", () => {
  const name = "it's <a&b> $(x) \x1b[31m\u009b strlen.s";
  copyFileSync(BAD, join(folder, name));
  const inFolder = (...words: string[]) => fencepost(['check', name, '--depth', 'quick', ...words], { cwd: folder });

  it('on the terminal, and in a replay command that a shell runs', () => {
    const { stdout } = inFolder();
    expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    const command = /again: fencepost (.*)/.exec(stdout)[1];
    const replay = spawnSync('bash', ['-c', `"$0" "$1" ${command}`, process.execPath, CLI], {
      cwd: folder,
      encoding: 'utf8',
    });
    expect([replay.status, replay.stderr]).toEqual([1, '']);
  });

  it('in JSON and JUnit', () => {
    const { stdout, json } = inFolder('--json', '--junit', 'out/report.xml');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    expect(json().results[0].routine).toBe(name);
    const xml = readFileSync(join(folder, 'out/report.xml'), 'utf8');
    expect(xml).toContain('classname="it&#39;s &#60;a&#38;b&#62; $(x) \\x1b[31m');
    expect(xml).toMatch(/tests="1" failures="1" errors="0"[\s\S]*<failure type="read-fault"/);
  });
});

describe('in daily use', () => {
  function started(...words: string[]) {
    const child = spawn(process.execPath, [CLI, 'check', '--depth', 'quick', ...words]);
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].on('data', (data) => Object.assign(output, { [stream]: output[stream] + data }));
    onTestFinished(() => void child.kill());
    const shows = (stream: string, text: string) => vi.waitFor(() => expect(output[stream]).toContain(text), 60_000);
    return { child, output, shows };
  }

  it('--watch checks again after each edit, survives an error, and ends quietly on Ctrl-C', async () => {
    const file = saved('watched-strlen.s', intel(`${STRLEN}; inc rax; ret`));
    const { child, output, shows } = started(file, '--watch');
    await shows('stdout', '1 failed');
    writeFileSync(file, intel('mvo rax, 1'));
    await shows('stderr', 'did you mean mov?');
    writeFileSync(file, intel(`${STRLEN}; ret`));
    await shows('stdout', '1 passed');
    child.kill('SIGINT');
    expect((await once(child, 'close'))[1]).toBe('SIGINT');
    expect(output.stderr).not.toMatch(/^\s+at /m);
  });

  it.each(['1', '2'])('a closed pipe ends %s jobs quietly, and is no pass', async (jobs) => {
    const { child, output } = started('--jobs', jobs);
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect([(await once(child, 'close'))[0], output.stderr]).toEqual([141, '']);
  });

  it('NO_COLOR wins over FORCE_COLOR', () => {
    const hasColour = (env) => fencepost(['run', 'strlen/byte', 'a'], { env }).stdout.includes('\x1b[');
    expect([{}, { FORCE_COLOR: '1' }, { FORCE_COLOR: '1', NO_COLOR: '1' }].map(hasColour)).toEqual([
      false,
      true,
      false,
    ]);
  });

  it.each(['list', 'run', 'check', 'trace', 'compare', 'demo', 'playground'])(
    '%s has help with examples',
    (command) => {
      expect(fencepost([command, '--help'])).toMatchObject({
        status: 0,
        stdout: expect.stringContaining(`Examples:\n  fencepost ${command}`),
      });
    },
  );
});

describeWith(['gcc'], 'C under --abi win64', () => {
  it('is built for that convention and its wchar_t', () => {
    const source =
      '#include <stddef.h>\nsize_t my_wcslen(const wchar_t *s) { size_t n = 0; while (s[n]) n++; return n; }';
    expect(quick(saved('wide.c', source), '--assembler', 'system', '--abi', 'win64').status).toBe(0);
  });
});

describeWith(['bsdutils'], 'a progress bar', () => {
  it('shows on a terminal, and nowhere else', () => {
    const command = `"${process.execPath}" "${CLI}" check strlen/byte --depth quick`;
    const env = { ...process.env, TERM: 'xterm' };
    expect(spawnSync('script', ['-qec', command, '/dev/null'], { encoding: 'utf8', env }).stdout).toMatch(/░ \d+%/);
    expect(quick('strlen/byte').stderr).toBe('');
  });
});
