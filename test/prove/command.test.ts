import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { defineContract, InputError, prove } from '../../src/index.ts';
import { fencepost } from '../support/command.ts';
import { intel, STRLEN } from '../support/subjects.ts';
import { scratchFolder } from '../support/system.ts';

const folder = scratchFolder();

it('a proof states its claim, and what its lengths never reach', async () => {
  const { verdict, results, text } = await prove('strlen/sse2', { lengths: '0-4' });
  expect([verdict, results[0].lengths]).toEqual(['proved', { from: 0, to: 4 }]);
  expect(text).toContain('proved as strlen for lengths 0 to 4');
  expect(text).toMatch(/never run; length \d+ reaches it/);
});

it('a fault that a sweep would not guess exits with 1, and has a finding that replays', () => {
  const { status, json } = fencepost(['prove', 'fixtures/prove/25-memcpy.bad.s', '--jobs', '2', '--json']);
  const [{ verdict, lengths, findings }] = json().results;
  expect([status, verdict, lengths]).toEqual([1, 'fail', { from: 0, to: 3 }]);
  expect(fencepost([...findings[0].reproduce, '--json']).json().findings).toEqual(findings);
}, 60_000);

it('the branch-free bcmp is constant-time, and memcmp/sse2 is not', async () => {
  const { results } = await prove(['bcmp/constant-time', 'memcmp/sse2'], {
    lengths: { from: 0, to: 6 },
    constantTime: true,
  });
  expect(results).toMatchObject([
    { verdict: 'proved', constantTime: true },
    { verdict: 'fail', findings: [{ kind: 'not-constant-time', line: expect.any(Number) }] },
  ]);
}, 60_000);

it('a leak is the failure that expectedFailure expects', () => {
  writeFileSync(join(folder, 'memcmp.s'), readFileSync('asm/x86-64/memcmp/byte.s'));
  writeFileSync(join(folder, 'fencepost.json'), '{ "symbols": { "*": { "expectedFailure": true } } }');
  const { status, stdout } = fencepost(['prove', '.', '--constant-time', '--lengths', '0-2', '--jobs', '1'], {
    cwd: folder,
  });
  expect([status, stdout]).toEqual([0, expect.stringContaining('is not constant-time')]);
}, 60_000);

it('when time runs out it exits with 3, and gives the lengths that were proved', () => {
  const { status, json } = fencepost(['prove', 'strstr/sse2', '--timeout', '0.2', '--jobs', '1', '--json']);
  const [{ verdict, lengths, inconclusive }] = json().results;
  expect([status, verdict]).toEqual([3, 'inconclusive']);
  expect(inconclusive[0].message).toContain(`time ran out at length ${(lengths?.to ?? -1) + 1},`);
});

it("a user's contract is refused, even under a standard name", async () => {
  const parameters = [{ name: 's', type: 'string' }] as const;
  const contract = defineContract({ name: 'strlen', parameters, returns: 'size', reference: (s) => s.length + 1 });
  const { verdict, text } = await prove(intel(`${STRLEN}; ret`), { contract, abi: 'sysv64' });
  expect([verdict, text]).toEqual(['inconclusive', expect.stringContaining('a contract of your own')]);
});

it('a function whose length is in its contents cannot be constant-time', async () => {
  expect((await prove('strlen/byte', { constantTime: true })).text).toContain('cannot be constant-time');
});

it('a proof gives the warnings that its paths earn', async () => {
  const body = `vpxor ymm0, ymm0, ymm0; movnti [rsp - 200], eax; ${STRLEN}; ret`;
  const [{ warnings }] = (await prove(intel(body), { as: 'strlen', abi: 'sysv64', lengths: 1 })).results;
  expect(warnings.map(({ kind }) => kind).sort()).toEqual(['below-red-zone', 'missing-vzeroupper', 'unfenced-store']);
});

it.each([
  { lengths: '9-3' },
  { lengths: -1 },
  { lengths: 1e9 },
  { lengths: '1-2-3' },
  { lengths: null },
  { timeout: 0 },
])('the option %o is bad input', async (options) => {
  await expect(prove('strlen/byte', options)).rejects.toThrow(InputError);
});
