import { expect, it } from 'vitest';
import { fencepost } from '../support/command.ts';

it('a folder gives a finding that replays, and lists what was skipped', () => {
  const { status, json } = fencepost(['check', 'fixtures/projects/batch', '--depth', 'quick', '--json']);
  expect([status, json()]).toMatchObject([1, { verdict: 'fail', skipped: [{ symbol: 'ft_isdigit' }], errors: [] }]);
  expect(fencepost(json().results[0].findings[0].reproduce).status).toBe(1);
});

it('a bad file is status 2, with its line', () => {
  const { status, stderr } = fencepost(['check', 'fixtures/projects/incdir/src/ft_strlen.asm']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/ft_strlen.asm:\d+: .*names.inc/)]);
});
