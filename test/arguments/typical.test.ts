import { expect, it } from 'vitest';
import { parseCase } from '../../src/arguments/parse-case.ts';
import { typicalArguments } from '../../src/arguments/typical.ts';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { extentsOf } from '../../src/harness/reference/measure.ts';
import { calleeOf } from '../../src/harness/subject.ts';
import { ABIS } from '../../src/x86/conventions.ts';

const calleeFor = (name: string) => calleeOf(CONTRACTS.get(name), ABIS.sysv64);

it('every typical call is valid, and has a buffer of its whole length', () => {
  for (const callee of [...CONTRACTS.keys()].map(calleeFor)) {
    for (const length of [0, 1, 100]) {
      const extents = extentsOf(callee, parseCase(callee, typicalArguments(callee, { length })));
      expect(Math.max(...extents.map(({ extent }) => extent)), callee.contract.name).toBeGreaterThanOrEqual(
        length * callee.unit,
      );
    }
  }
});

it.each([
  ['memchr', ['posts and rails', 'r', '15']],
  ['strcmp', ['posts and rails', 'posts and nails']],
  ['strspn', ['posts and rails', 'post and']],
  ['strcspn', ['posts and rails', 'ril']],
  ['memmem', ['posts and rails', '15', 'rail', '4']],
  ['strlcat', ['see: ', 'posts and rails', '21']],
  ['stpecpy', ['_', 'posts and rails', 'd+16']],
])('a typical call of %s on some text is decided near its end', (name, values) => {
  expect(typicalArguments(calleeFor(name), { text: 'posts and rails' })).toEqual(values);
});
