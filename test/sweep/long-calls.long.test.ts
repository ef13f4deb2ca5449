import { describe, expect, it } from 'vitest';
import { defineContract } from '../../src/index.ts';
import { subjectsFor } from '../../src/library/targets.ts';
import { conclude } from '../../src/sweep/conclude.ts';
import { planFor } from '../../src/sweep/plan/plan.ts';
import { Runner, WHOLE } from '../../src/sweep/running/runner.ts';
import { fencepost } from '../support/command.ts';
import { subjectOfSource } from '../support/subjects.ts';

/** Runs only a sweep's long calls of the wanted lengths. */
function longCalls(subject, depth, seed, isWanted = (_length: number) => true) {
  const options = { depth, seed, share: WHOLE };
  const runner = new Runner(subject, options);
  for (const chunk of planFor(subject, runner.constants, depth, seed)) {
    if (chunk.family.isStretched && isWanted(chunk.family.length)) runner.runChunk(chunk);
  }
  const tally = runner.finish();
  runner.harness.dispose();
  return conclude(subject, tally, options, 0);
}

const sample = async (name: string) => (await subjectsFor(`fixtures/long/${name}.s`, {}))[0];

function expectReplay({ findings: [finding] }) {
  expect(finding.kind).toBe('wrong-result');
  expect(finding.reproduce.join(' ').length).toBeLessThan(220);
  const { status, stdout } = fencepost(finding.reproduce);
  expect([status, stdout.split('\n').length < 30]).toEqual([1, true]);
}

describe("a normal sweep's long calls", () => {
  it.each(['13-memset', '17-memset', '19-memrchr', '47-memchr'])('find %s, and pass it once mended', async (name) => {
    expectReplay(longCalls(await sample(`${name}.bad`), 'normal', 2));
    expect(longCalls(await sample(`${name}.good`), 'normal', 2)).toMatchObject({ verdict: 'pass', warnings: [] });
  });

  // Each hands a length that has lost one bit to a right routine. No constant gives the size away.
  const without = (register: string, bit: number) => `mov r11d, ${bit}; btr ${register}, r11`;
  it.each([
    ['a difference beyond 2^16 vectors', 'memcmp', `${without('rdx', 21)}; jmp fp_memcmp_sse2`],
    ['a difference beyond 2^16 blocks', 'memcmp', `${without('rdx', 25)}; jmp fp_memcmp_sse2`],
    ['a size taken as a signed 32-bit number', 'memcpy', 'mov rax, rdi; test edx, edx; jg fp_memcpy_sse2; ret'],
    [
      'a first match that only a search from the far end reaches',
      'memrchr',
      `mov rax, rdx; ${without('rdx', 25)}; sub rax, rdx; add rdi, rax; jmp fp_memrchr_sse2`,
    ],
    [
      'an overlap that begins beyond 2^16 blocks',
      'memmove',
      'mov rax, rdi; sub rax, rsi; shr rax, 9; cmp rax, 0x10000; jne fp_memmove_sse2; mov rcx, rdx; mov rax, rdi; rep movsb; ret',
    ],
    [
      'a long string that is appended to',
      'strcat',
      `push rdi; push rsi; push rdi; call fp_strlen_sse2; ${without('rax', 25)}; pop rdi; pop rsi; add rdi, rax; call fp_strcpy_sse2; pop rax; ret`,
    ],
  ])('find %s', async (_, as, body) => {
    expect(longCalls(await subjectOfSource(body, { as }), 'normal', 3).verdict).toBe('fail');
  });

  it('leave the record of how far a routine reads', async () => {
    const { reach } = longCalls(await sample('16-strlen.good'), 'normal', 1);
    expect(reach[0].before + reach[0].after).toBeGreaterThan(0);
  });

  it('stop at 16 MiB, and say so, where a routine calls a stand-in', async () => {
    const { longest, notes } = longCalls(await subjectOfSource('jmp strlen', { as: 'strlen' }), 'normal', 1);
    expect(longest >> 20).toBe(16);
    expect(notes).toContainEqual(expect.stringMatching(/No buffer was much over 16 MiB/));
  });
});

describe("a deep sweep's long calls", () => {
  it('find a length that is sign-extended from 32 bits', async () => {
    expectReplay(longCalls(await sample('16-strlen.bad'), 'deep', 1, (length) => length === 2 ** 31));
  });

  it('pass a right routine beyond 4 GiB', async () => {
    const { verdict, longest } = longCalls(await sample('13-memset.good'), 'deep', 1, (length) => length === 2 ** 32);
    expect([verdict, longest > 2 ** 32]).toEqual(['pass', true]);
  });
});

describe("a user's reference that cannot take the longest calls", () => {
  const parameters = [
    { name: 'd', type: 'output', size: 'n' },
    { name: 'n', type: 'size' },
  ] as const;
  const zeroWords = (count: string) => `mov rcx, ${count}; shr rcx, 2; xor eax, eax; rep stosd; ret`;
  const resultOf = async (reference, body = zeroWords('rsi'), more = {}) => {
    const contract = defineContract({ name: 'zero_words', parameters, returns: 'void', reference, ...more });
    return longCalls(await subjectOfSource(body, { contract }), 'normal', 1);
  };
  const whole = (d, n) => void d.fill(0, 0, n - (n % 4));

  it.each([
    ['refuses them', (d, n) => (n > 2 ** 25 ? undefined : whole(d, n))],
    [
      'catches what stops it',
      (d, n) => {
        try {
          for (let index = 0; index < n - (n % 4); index++) d.set(index, 0);
        } catch {}
      },
    ],
  ])('raises no false alarm if it %s', async (_, reference) => {
    expect(await resultOf(reference)).toMatchObject({ verdict: 'pass' });
  });

  it('is not waited for if it makes a search for each match', async () => {
    const contract = defineContract({
      name: 'count',
      parameters: [{ name: 's', type: 'bytes', size: 'n' }, parameters[1], { name: 'c', type: 'char' }],
      returns: 'size',
      reference(s, _, c) {
        let count = 0;
        for (let at = s.indexOf(c); at >= 0; at = s.indexOf(c, at + 1)) count++;
        return count;
      },
    });
    const body = 'xor eax, eax; 1: sub rsi, 1; jb 2f; cmp [rdi + rsi], dl; jne 1b; inc rax; jmp 1b; 2: ret';
    const { verdict, notes } = longCalls(await subjectOfSource(body, { contract }), 'normal', 1);
    expect([verdict, notes.join()]).toEqual(['pass', expect.stringContaining('one unit at a time')]);
  });

  it('is in doubt with the routine on a call of gigabytes, unless the contract vouches for it', async () => {
    const cutting = `mov esi, esi; ${zeroWords('rsi')}`;
    const inDoubt = { verdict: 'inconclusive', doubts: [{ message: expect.stringContaining('handlesGigabytes') }] };
    expect(await resultOf((d, n) => void d.fill(0, 0, n & ~3))).toMatchObject(inDoubt);
    expect(await resultOf(whole, cutting)).toMatchObject(inDoubt);
    expect((await resultOf(whole)).verdict).toBe('pass');
    expect((await resultOf(whole, cutting, { handlesGigabytes: true })).verdict).toBe('fail');
  });
});
