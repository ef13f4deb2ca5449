import { expect, it } from 'vitest';
import { timedCall } from '../../src/compare/timing.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import { inputFilesOf } from '../../src/native/input-files.ts';
import { requireX86Host, timeEntrants } from '../../src/native/timer/time.ts';
import { sourceIn } from '../native/reproducer.ts';
import { fencepost } from '../support/command.ts';
import { STRLEN } from '../support/subjects.ts';
import { describeWith, scratchFolder } from '../support/system.ts';

const A_TIME = { nanoseconds: expect.any(Number), low: expect.any(Number), high: expect.any(Number) };

describeWith(['gcc', 'binutils'], 'compare --time', () => {
  const folder = scratchFolder();

  it('times what passes check beside libc, and never runs what does not', () => {
    const mine = sourceIn(folder, 'mine.s', 'strlen', `${STRLEN}; ret`);
    // It is right at the lengths that are compared, so only the full check can find it out.
    const sly = sourceIn(folder, 'sly.s', 'strlen', `${STRLEN}; cmp rax, 77; jne 2f; inc eax; 2: ret`);
    const { status, json } = fencepost([
      'compare',
      'strlen',
      'strlen/sse2',
      mine,
      sly,
      '--time',
      '--lengths',
      '0,9',
      '--json',
    ]);
    const { results, libc } = json();
    const times = [0, 9].map((length) => ({ length, ...A_TIME }));
    expect(status).toBe(1);
    expect(results).toMatchObject([
      { verdict: 'pass', times },
      { verdict: 'pass', times },
      { verdict: 'fail', times: null, notTimed: 'it does not pass check', findings: [{ kind: 'wrong-result' }] },
    ]);
    expect(libc).toEqual([{ bits: 64, times, notTimed: null }]);
  });

  it('prints a table and a chart, and says what libc lacks', () => {
    const { status, stdout } = fencepost(['compare', 'memeqzero', 'memeqzero/byte', '--time', '--lengths', '8']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/Nanoseconds a call, by length\n.*8\n {2}memeqzero\/byte +[\d.,]+ ±\d+%\n/);
    expect(stdout).toMatch(/fastest first\n {2}memeqzero\/byte +[\d.,]+ █/);
    expect(stdout).toMatch(/libc is not timed: .*undefined reference to `memeqzero'/);
  });

  async function timingOf(target, options, changes = {}) {
    const subject = await loadSubject(target, options);
    const entrant = { subject, symbol: subject.routine.symbol, files: inputFilesOf(subject.routine) };
    return (await timeEntrants([{ ...entrant, calls: [timedCall(subject, 9, [0, 0])], ...changes }]))[0];
  }

  it.each(['strcat/sse2', 'strdup/sse2', 'stpecpy/byte'])('repeats a call of %s', async (routine) => {
    expect(await timingOf(routine, {})).toEqual({ times: [A_TIME] });
  });

  it('follows the Windows convention', async () => {
    const file = sourceIn(folder, 'windows.s', 'strlen', `${STRLEN.replace('rdi', 'rcx')}; ret`);
    expect(await timingOf(file, { abi: 'win64' })).toEqual({ times: [A_TIME] });
  });

  it.each([
    ['an instruction that the CPU lacks', 'strlen', 'ud2', /lacks an extension/],
    ['a wrong result', 'strlen', 'xor eax, eax; ret', /wrong result/],
    ["a symbol that only libc's function would satisfy", 'other', 'ret', /required symbol .strlen' not defined/],
  ])('gives no time for %s', async (_, symbol, body, reason) => {
    const files = [sourceIn(folder, 'odd.s', symbol, body)];
    expect(await timingOf('strlen/byte', {}, { symbol: 'strlen', files })).toEqual({
      reason: expect.stringMatching(reason),
    });
  });
});

it('refuses a host that is not x86-64', () => {
  expect(() => requireX86Host({ arch: 'arm64', platform: 'linux' })).toThrow(
    "needs an x86-64 CPU, and this machine's is arm64",
  );
});
