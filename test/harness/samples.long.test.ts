import { expect, it } from 'vitest';
import { check, run } from '../../src/index.ts';
import { kindsOf } from '../support/subjects.ts';

const checkSample = async (name: string, options = {}) =>
  (await check(`fixtures/harness/${name}`, { depth: 'quick', jobs: 1, ...options })).results[0];

it.each([
  ['strdup.asm', {}],
  ['private-convention.asm', { arguments: 'esi' }],
  ['go-convention.s', { arguments: 'rax,rbx,rcx', result: 'none' }],
  ['lazy-dispatch.s', {}],
  ...['unfenced-store', 'short-table', 'cut-address', 'changed-mxcsr'].map((name) => [`${name}.good.s`, {}]),
])('%s passes with no warning', async (name, options) => {
  expect(await checkSample(name, options)).toMatchObject({ verdict: 'pass', warnings: [] });
});

it.each([
  ['call-clobbers.asm', 'write-out-of-bounds'],
  ['misaligned-call.s', 'abi-violation'],
  ['no-stack-probe.s', 'abi-violation'],
  ['private-convention.asm', 'read-fault', { abi: 'cdecl' }],
  ['unfenced-store.bad.s', 'unfenced-store'],
  ['short-table.bad.s', 'outside-own-data'],
  ['cut-address.bad.s', 'read-fault'],
  ['changed-mxcsr.bad.s', 'abi-violation'],
])('%s is caught as %s', async (name, kind, options = {}) => {
  const result = await checkSample(name, options);
  expect([...kindsOf(result), ...result.warnings.map((each) => each.kind)]).toContain(kind);
});

it('a private convention is in the JSON, and in the command that replays a finding', async () => {
  const convention = { arguments: 'rax,rbx,rcx', clobbers: 'r15' };
  const result = await run('fixtures/harness/go-convention.s', ['_', 'abc', 3], { ...convention, result: 'rdi' });
  expect(result.convention).toMatchObject(convention);
  expect(result.findings[0].reproduce.join(' ')).toContain('--arguments rax,rbx,rcx --result rdi --clobbers r15');
});
