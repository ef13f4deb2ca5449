import type { Contract, Span } from './contract.ts';
import { defineContract } from './define.ts';
import { appended, n, size, string } from './parameters.ts';

function append(d: Span, s: Span, count: number): number {
  d.copy(s, count, d.length);
  d.set(d.length + count, 0);
  return d.address;
}

const strcat = defineContract({
  name: 'strcat',
  parameters: [appended(), string('s')],
  returns: 'pointer',
  reference: (d, s) => append(d, s, s.length),
});

const strncat = defineContract({
  name: 'strncat',
  parameters: [appended(), string('s', 'n'), n],
  returns: 'pointer',
  reference: (d, s) => append(d, s, s.length),
});

export const appending: Contract[] = [
  strcat,
  strncat,
  { ...strcat, name: 'wcscat', wide: true },
  { ...strncat, name: 'wcsncat', wide: true },
  defineContract({
    name: 'strlcat',
    parameters: [appended('size'), string('s'), size],
    returns: 'size',
    reference(d, s, size) {
      if (d.length < size) append(d, s, Math.min(s.length, size - d.length - 1));
      return d.length + s.length;
    },
  }),
];
