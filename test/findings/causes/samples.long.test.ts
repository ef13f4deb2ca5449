import { expect, it } from 'vitest';
import { listPitfalls } from '../../../src/load/catalogue/files.ts';
import { findingOfKind } from './findings.ts';
import { faults, fixtures, PITFALLS } from './samples.ts';

const pitfalls = listPitfalls().map(({ routine, finding }) => ({
  target: routine,
  options: {},
  kind: finding,
  cause: PITFALLS[routine.split('/')[1]],
}));

it.each([...fixtures, ...pitfalls, ...faults])(
  '$target gets its true cause',
  async ({ target, options, kind, cause }) => {
    expect((await findingOfKind(target, kind, options)).cause).toMatch(cause);
  },
);
