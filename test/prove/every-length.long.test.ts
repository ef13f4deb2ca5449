import { expect, it } from 'vitest';
import { allMutants } from '../../bench/mutants/mutate.ts';
import { describeMutant, sampleOf, subjectOfMutant } from '../../bench/mutants/subject.ts';
import { check, prove } from '../../src/index.ts';
import { induce } from '../../src/prove/induction/induction.ts';
import { checkSubject } from '../../src/sweep/conclude.ts';
import { intel } from '../support/subjects.ts';
import { SKIPS_A_BYTE, scan } from './support/loops.ts';

it('a proof goes on to every length, and tells of each loop', async () => {
  const { verdict, results, text } = await prove('strlen/byte', { jobs: 1 });
  expect([verdict, results[0].everyLength, results[0].lengths]).toEqual(['proved', true, { from: 0, to: 64 }]);
  expect(text).toContain('proved as strlen for every length');
  expect(text).toMatch(/lines \d+ to \d+ pass 1 byte with no zero in each round/);
}, 60_000);

it('a fault at a long length is an ordinary finding', async () => {
  const { verdict, results } = await prove(intel(SKIPS_A_BYTE), { as: 'strlen', abi: 'sysv64', jobs: 1 });
  expect([verdict, results[0].everyLength]).toEqual(['fail', false]);
  expect(results[0].findings[0].reproduce.join(' ')).toContain('5000');
}, 60_000);

it('a fault that needs both a long call and particular data is found by the solver', async () => {
  const body = scan('cmp rax, 70; jb 3f; cmp byte ptr [rdi + rax], 0xa7; je 2f; 3: nop');
  const { verdict, results } = await prove(intel(body), { as: 'strlen', abi: 'sysv64', jobs: 1, timeout: 600 });
  expect([verdict, results[0].findings[0].kind]).toEqual(['fail', 'wrong-result']);
}, 120_000);

it('a call too long to run leaves a proof and a check inconclusive, with its length', async () => {
  const source = intel(scan('nop', 'btr rax, 40'));
  for (const method of [prove, check]) {
    const { verdict, text } = await method(source, { as: 'strlen', abi: 'sysv64', jobs: 1 });
    expect([verdict, text]).toEqual(['inconclusive', expect.stringContaining('1,099,511,627,776')]);
  }
}, 60_000);

it('where induction stops, a proof still passes unless every length was demanded', async () => {
  // The result is right, but only a fact about squares would show it.
  const source = intel(scan('nop', 'mov rcx, rax; imul rcx, rcx; cmp rcx, 2; jne 4f; inc rax; 4: nop'));
  const options = { as: 'strlen', abi: 'sysv64', jobs: 1 } as const;
  const tried = await prove(source, options);
  expect([tried.verdict, tried.results[0].everyLength]).toEqual(['proved', false]);
  expect(tried.text).toContain('longer calls are not proved');
  expect((await prove(source, { ...options, lengths: 'all' })).verdict).toBe('inconclusive');
}, 60_000);

it('check fails a result that is cut to 32 bits', async () => {
  const source = intel(
    'mov rax, rdi; and rax, -64; jmp 2f; 1: add rax, 64; vpxor xmm0, xmm0, xmm0; vmovdqa ymm1, [rax]; vpminub ymm1, ymm1, [rax + 32]; vpcmpeqb ymm1, ymm1, ymm0; vpmovmskb ecx, ymm1; test ecx, ecx; jz 1b; jmp 3f; 2: mov rax, rdi; 3: cmp byte ptr [rax], 0; je 4f; inc rax; test al, 63; jnz 3b; sub rax, 64; jmp 1b; 4: sub eax, edi; vzeroupper; ret',
  );
  const { verdict, results } = await check(source, { as: 'strlen', abi: 'sysv64', jobs: 1 });
  expect([verdict, results[0].findings[0].kind]).toEqual(['fail', 'wrong-result']);
  expect(results[0].findings[0].reproduce.join(' ')).toContain('4294967296');
}, 120_000);

it('induction alone proves no mutant that a sweep kills', async () => {
  const options = { shortest: 0, isSketch: false, mostWork: 100_000, timeoutMs: Infinity, index: 0, threads: 1 };
  const mutants = allMutants().filter(({ entry }) =>
    /\/(strlen|memchr|memcmp|memmove|memset)\/(byte|bithack|word|movsb|scasb)/.test(entry.file),
  );
  let killed = 0;
  for (const mutant of sampleOf(mutants, 60, 1)) {
    const subject = await subjectOfMutant(mutant);
    if (!subject || checkSubject(subject, { depth: 'quick', stopAtFirst: true }).verdict === 'pass') continue;
    killed++;
    expect(induce(subject, options).halts, describeMutant(mutant)).not.toEqual([]);
  }
  expect(killed).toBeGreaterThan(30);
}, 300_000);
