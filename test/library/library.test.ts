import { describe, expect, it } from 'vitest';
import { assemble, check, InputError, run } from '../../src/index.ts';
import '../../src/vitest.ts';
import { intel, kindsOf, STRLEN } from '../support/subjects.ts';
import { describeWith } from '../support/system.ts';

const quick = { depth: 'quick' } as const;

it('assembles, runs and checks source text', async () => {
  const routine = await assemble(intel(`${STRLEN}; ret`), { as: 'strlen' });
  expect(routine).toMatchObject({ symbol: 'f', function: 'strlen', abi: 'sysv64' });
  expect(await run(routine, [Uint8Array.of(1, 2, 0, 3)], { guard: 'end' })).toMatchObject({
    result: 2,
    verdict: 'pass',
  });
  expect((await check(routine, quick)).verdict).toBe('pass');
  expect((await check(routine, { ...quick, as: 'wcslen' })).verdict).toBe('fail');
});

it('refuses a misspelt option rather than change the verdict', async () => {
  await expect(check('strlen/sse2', { reads: 'exakt' })).rejects.toThrow(InputError);
});

it('source text starts an installed tool only if asked', async () => {
  const source = '#include <stddef.h>\nsize_t my_strlen(const char *s) { return 0; }\n';
  await expect(assemble(source, { file: 'a.c' })).rejects.toThrow(InputError);
});

describeWith(['gcc'], 'source text in C', () => {
  it('is compiled with the assembler option', async () => {
    const routine = await assemble('long my_strlen(const char *s) { return N; }\n', {
      file: 'a.c',
      assembler: 'auto',
      define: { N: '2 + 1' },
    });
    expect((await run(routine, ['abc'])).result).toBe(3);
  });
});

it('a run takes a private convention, a start state and a processor level', async () => {
  const source = intel('lzcnt eax, r8d; movzx ecx, byte ptr [rsi]; ret');
  const options = { as: 'strlen', arguments: 'rsi', set: { r8: 1 } };
  expect((await run(source, ['a'], options)).result).toBe(31);
  expect(kindsOf(await run(intel('vpxor ymm0, ymm0, ymm0; ret'), ['a'], { as: 'strlen', cpu: 'x86-64-v2' }))).toEqual([
    'cpu-exception',
  ]);
});

describe('the matcher', () => {
  it('passes a safe routine, and fails an unsafe one with the full report', async () => {
    await expect('strlen/sse2').toPassFencepost(quick);
    await expect('pitfalls/strlen-unaligned').not.toPassFencepost(quick);
    await expect(expect('pitfalls/strlen-unaligned').toPassFencepost(quick)).rejects.toThrow(
      /guard page[\s\S]*again: fencepost run/,
    );
  });

  it('fails an inconclusive check, negated or not', async () => {
    const [source, options] = [intel('syscall; ret'), { ...quick, as: 'strlen' }];
    await expect(expect(source).toPassFencepost(options)).rejects.toThrow('inconclusive');
    await expect(expect(source).not.toPassFencepost(options)).rejects.toThrow('inconclusive');
  });
});
