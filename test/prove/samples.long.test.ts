import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { listPitfalls } from '../../src/load/catalogue/files.ts';
import { fencepost } from '../support/command.ts';
import { describeWith } from '../support/system.ts';
import { proveTarget } from './support/proofs.ts';

const faults = readFileSync('fixtures/faults/manifest.tsv', 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((row) => row.split('\t'))
  .map(([id, as, abi]) => ({ id, as, abi }));

it.each(['03-memcmp', '25-memcpy', '28-strrchr'])(
  '%s gets a finding that replays, and is proved once mended',
  (id) => {
    const twins = ['bad', 'good'].map((twin) => `fixtures/prove/${id}.${twin}.s`);
    const { status, json } = fencepost(['prove', ...twins, '--lengths', '0-9', '--jobs', '2', '--json']);
    const [bad, good] = json().results;
    expect([status, bad.verdict, good.verdict]).toEqual([1, 'fail', 'proved']);
    expect(fencepost([...bad.findings[0].reproduce, '--json']).json().findings).toContainEqual(bad.findings[0]);
  },
  0,
);

it.each(listPitfalls())(
  '$routine fails',
  async ({ routine }) => {
    expect((await proveTarget(routine, { to: 64 })).verdict).toBe('fail');
  },
  0,
);

it.each(faults)(
  '$id is not proved for the length of a call that a sweep fails',
  async ({ id, as, abi }) => {
    const file = `fixtures/faults/${id}.bad.s`;
    const { lengths, verdict } = await proveTarget(file, { as, abi, to: 8 });
    expect(verdict).not.toBe('inconclusive');
    if (verdict === 'fail') return;
    const [{ findings }] = fencepost(['check', file, '--as', as, '--abi', abi, '--json']).json().results;
    const { buffers } = fencepost([...findings[0].reproduce, '--json']).json();
    expect(Math.max(...buffers.map(({ readable }) => readable))).toBeGreaterThan(lengths.to);
  },
  0,
);

it('the report is the same on one thread as on several', () => {
  const [one, three] = ['1', '3'].map((jobs) =>
    fencepost([
      'prove',
      'strchr/byte',
      'strlen/sse2',
      'pitfalls/memmove-forward-only',
      '--abi',
      'sysv64',
      '--lengths',
      '0-20',
      '--jobs',
      jobs,
    ]),
  );
  expect([three.status, three.stdout]).toEqual([1, one.stdout]);
}, 0);

describeWith(['libc6-dev'], "glibc's routines", () => {
  it.each(['strlen', 'memchr', 'memcmp', 'memmove'])(
    'its SSE2 %s is proved',
    async (name) => {
      const symbol = `__${name}_sse2${name === 'memmove' ? '_unaligned' : ''}`;
      expect((await proveTarget('/usr/lib/x86_64-linux-gnu/libc.a', { symbol, to: 18 })).verdict).toBe('proved');
    },
    0,
  );
});
