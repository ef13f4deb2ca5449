import { describe, expect, it } from 'vitest';
import { checkSource, runSource, STRLEN } from '../support/subjects.ts';
import { strdup } from './suites/stand-ins.ts';

describe('in a sweep', () => {
  const quick = { as: 'strlen', depth: 'quick' };

  it('a missing vzeroupper is a warning', async () => {
    const dirty = `vpcmpeqb ymm0, ymm0, ymm0; ${STRLEN}`;
    expect(await checkSource(`${dirty}; ret`, quick)).toMatchObject({
      verdict: 'pass',
      warnings: [{ kind: 'missing-vzeroupper' }],
    });
    expect((await checkSource(`${dirty}; vzeroupper; ret`, quick)).warnings).toEqual([]);
  });

  it('data below the red zone is a warning', async () => {
    expect((await checkSource(`mov [rsp - 400], rdi; ${STRLEN}; ret`, quick)).warnings).toMatchObject([
      { kind: 'below-red-zone' },
    ]);
  });

  it('an instruction that the engine lacks names the engine that has it', async () => {
    const { verdict, inconclusive } = await checkSource(`fldz; fstp st(0); ${STRLEN}; ret`, quick);
    expect([verdict, inconclusive[0].line]).toEqual(['inconclusive', 5]);
    expect(inconclusive[0].message).toContain('--engine unicorn');
  });

  it('a routine that is slow but returns is inconclusive, not endless', async () => {
    const slow = `mov ecx, 15000; 2: dec ecx; jnz 2b; ${STRLEN}; ret`;
    const { verdict, inconclusive } = await checkSource(slow, quick);
    expect([verdict, inconclusive[0].message]).toEqual(['inconclusive', expect.stringContaining('--budget')]);
    expect((await checkSource(slow, { ...quick, budget: 2 })).verdict).toBe('pass');
  });

  it('wide characters have two bytes under win64', async () => {
    const wcslen = (size, scale) => `mov rax, -1; 1: inc rax; cmp ${size} ptr [rcx + ${scale} * rax], 0; jne 1b; ret`;
    expect((await checkSource(wcslen('word', 2), { ...quick, as: 'wcslen', abi: 'win64' })).verdict).toBe('pass');
    expect((await checkSource(wcslen('dword', 4), { ...quick, as: 'wcslen', abi: 'win64' })).verdict).toBe('fail');
  });

  it('a pass says how far the routine read', async () => {
    const { reach } = await checkSource(`mov rax, rdi; and rax, -8; mov rax, [rax]; ${STRLEN}; ret`, quick);
    expect(reach).toEqual([{ name: 's', before: 7, after: 7 }]);
  });
});

describe('a routine that calls stand-ins', () => {
  const options = { as: 'strdup', depth: 'quick' };

  it('a correct strdup passes', async () => {
    expect(await checkSource(strdup(), options)).toMatchObject({ verdict: 'pass', warnings: [] });
  });

  it('malloc sometimes fails, and the case replays', async () => {
    const [finding] = (await checkSource(strdup({ guard: '' }), options)).findings;
    expect(finding.cause).toContain('Test the result of malloc');
    expect(finding.reproduce.join(' ')).toContain('--junk 28');
  });

  it('an endless loop of calls does not return', async () => {
    const { findings } = await runSource('push rdi; 1: mov rdi, [rsp]; call strlen; jmp 1b', ['a'], { as: 'strlen' });
    expect(findings).toMatchObject([{ kind: 'no-return', message: expect.stringContaining('its calls to strlen') }]);
  });
});

it('a budget beyond 32 bits is not cut short', async () => {
  const slow = `mov ecx, 0x24000000; 2: dec ecx; jnz 2b; ${STRLEN}; ret`;
  const { verdict, instructions } = await runSource(slow, ['fill:5000:61'], { as: 'strlen', budget: 10_000 });
  expect([verdict, instructions]).toEqual(['pass', 2 * 0x24000000 + 3 * 5000 + 6]);
});
