import { expect, it } from 'vitest';
import { scalarAt } from '../../src/contracts/case.ts';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { eachValidCase } from './cases.ts';

const place = (index: number, length: number) => (index === 0 ? 'first' : index < length ? 'inside' : 'end');

/** Each sorts a call into one of its kinds, and says how far into the buffers its answer lies. */
const OUTCOMES = [
  {
    names: 'memchr wmemchr slice_memchr memrchr strchr strrchr wcschr wcsrchr strpbrk strstr memmem',
    kinds: ['none', 'first', 'inside'],
    of: ({ result, regions: [s], callee }) =>
      result === 0 ? ['none', 0] : [result === s.address ? 'first' : 'inside', (result - s.address) / callee.unit],
  },
  {
    names: 'strchrnul',
    kinds: ['first', 'inside', 'end'],
    of: ({ result, regions: [s] }) => [place(result - s.address, s.length), result - s.address],
  },
  {
    names: 'strspn strcspn mismatch',
    kinds: ['first', 'inside', 'end'],
    of: ({ result, regions: [s] }) => [place(result, s.length), result < s.length ? result : 0],
  },
  {
    names: 'memcmp bcmp strcmp strncmp wmemcmp wcscmp wcsncmp strcasecmp strncasecmp',
    kinds: [-1, 0, 1],
    of: ({ result, regions: [a, b] }) => [Math.sign(result), a.mismatch(b, (value) => value | 0x20)],
  },
  {
    names: 'memeqzero',
    kinds: [0, 1],
    of: ({ result, regions: [s] }) => [result, s.findIndex((value) => value !== 0)],
  },
  {
    names: 'memcpy_s memmove_s',
    kinds: [0, 1],
    of: ({ result, regions: [, s] }) => [result, result === 0 ? s.length : 0],
  },
  {
    names: 'strnlen wcsnlen strndup strncpy stpncpy wcsncpy wcpncpy stpecpy memccpy strncat wcsncat',
    kinds: ['limit', 'stop'],
    of({ regions }) {
      const s = regions.at(-1);
      return s.readable > s.length ? ['stop', s.length] : ['limit', 0];
    },
  },
  {
    names: 'strlcpy',
    kinds: ['cut', 'whole'],
    of: ({ result, call }) => (result < scalarAt(call, 0) ? ['whole', 0] : ['cut', scalarAt(call, 0)]),
  },
  {
    names: 'strlcat',
    kinds: ['unterminated', 'cut', 'whole'],
    of: ({ result, call, regions: [d] }) => [
      d.readable === d.length ? 'unterminated' : result < scalarAt(call, 0) ? 'whole' : 'cut',
      d.length,
    ],
  },
  {
    names: 'strcat wcscat',
    kinds: ['d is longer', 's is longer'],
    of: ({ regions: [d, s] }) => [d.length > s.length ? 'd is longer' : 's is longer', d.length],
  },
];
const ONE_KIND = {
  kinds: ['any'],
  of: ({ regions, callee }) => ['any', Math.max(...regions.map(({ extent }) => extent)) / callee.unit],
};

it.each([...CONTRACTS.values()].filter(({ name }) => name !== 'mtf'))(
  'every kind of outcome of $name is common, and long answers occur',
  (contract) => {
    const { kinds, of } = OUTCOMES.find(({ names }) => names.split(' ').includes(contract.name)) ?? ONE_KIND;
    const outcomes = [];
    expect(eachValidCase(contract, (seen) => outcomes.push(of(seen)))).toBeGreaterThan(0.9);
    const share = (holds) => outcomes.filter(holds).length / outcomes.length;
    for (const kind of kinds)
      expect(
        share(([each]) => each === kind),
        `${kind}`,
      ).toBeGreaterThan(kind === 'first' ? 0.01 : 0.1);
    expect(share(([, length]) => length > 256)).toBeGreaterThan(0.01);
    expect(share(([, length]) => length > 65_536)).toBeGreaterThan(0);
  },
);
