import { expect, it } from 'vitest';
import { fencepost } from '../../support/command.ts';

it('the whole catalogue passes at normal, with every instruction and branch direction reached', () => {
  const { status, json } = fencepost(['check', '--json']);
  const { results } = json();
  const label = ({ routine, abi }) => `${routine} ${abi}`;
  expect(results.map(label)).toEqual(fencepost(['list', '--json']).json().routines.map(label));
  const isClean = ({ verdict, warnings, coverage, cases }) =>
    verdict === 'pass' && warnings.length + coverage.unreached.length === 0 && cases >= 250_000;
  expect(results.filter((each) => !isClean(each))).toEqual([]);
  expect(status).toBe(0);
});
