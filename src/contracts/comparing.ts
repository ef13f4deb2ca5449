import type { Contract, Span } from './contract.ts';
import { defineContract } from './define.ts';
import { bytes, n, string } from './parameters.ts';

function order(a: Span, b: Span): number {
  const index = a.mismatch(b);
  return index < 0 ? 0 : a.at(index) - b.at(index);
}

export const comparing: Contract[] = [
  defineContract({ name: 'memcmp', parameters: [bytes('a'), bytes('b'), n], returns: 'sign', reference: order }),
  defineContract({ name: 'strcmp', parameters: [string('a'), string('b')], returns: 'sign', reference: order }),
  defineContract({
    name: 'strncmp',
    parameters: [string('a', 'n'), string('b', 'n'), n],
    returns: 'sign',
    reference: order,
  }),
  defineContract({
    name: 'mismatch',
    parameters: [bytes('a'), bytes('b'), n],
    returns: 'size',
    reference(a, b, n) {
      const index = a.mismatch(b);
      return index < 0 ? n : index;
    },
  }),
  defineContract({
    name: 'memeqzero',
    parameters: [{ ...bytes('s'), mostly: 0 }, n],
    returns: 'int',
    reference(s, n) {
      for (let index = 0; index < n; index++) if (s.at(index) !== 0) return 0;
      return 1;
    },
  }),
];
