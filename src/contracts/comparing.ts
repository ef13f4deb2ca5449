import type { Contract, Span } from './contract.ts';
import { defineContract } from './define.ts';
import { bytes, n, string } from './parameters.ts';
import { toLower } from './strategies/letters.ts';

function order(a: Span, b: Span): number {
  const index = a.mismatch(b);
  return index < 0 ? 0 : a.at(index) - b.at(index);
}

/** A `wchar_t` of 32 bits is signed, and one of 16 is not. Their difference may not fit in an `int`. */
function wideOrder(a: Span, b: Span): number {
  const index = a.mismatch(b);
  return index < 0 ? 0 : Math.sign((a.at(index) | 0) - (b.at(index) | 0));
}

function foldedOrder(a: Span, b: Span): number {
  const index = a.mismatch(b, toLower);
  return index < 0 ? 0 : toLower(a.at(index)) - toLower(b.at(index));
}

const isNonZero = (value: number): boolean => value !== 0;

const BLOCKS = [bytes('a'), bytes('b'), n] as const;
const STRINGS = [string('a'), string('b')] as const;
const LIMITED_STRINGS = [string('a', 'n'), string('b', 'n'), n] as const;

const comparison = { returns: 'sign', strategy: 'compare' } as const;
const plain = { ...comparison, reference: order };
const wide = { ...comparison, wide: true, reference: wideOrder };
const folded = { ...comparison, ignoresCase: true, reference: foldedOrder };

export const comparing: Contract[] = [
  defineContract({ ...plain, name: 'memcmp', parameters: BLOCKS }),
  defineContract({ ...plain, name: 'bcmp', parameters: BLOCKS, returns: 'status' }),
  defineContract({ ...plain, name: 'strcmp', parameters: STRINGS }),
  defineContract({ ...plain, name: 'strncmp', parameters: LIMITED_STRINGS }),
  defineContract({ ...wide, name: 'wmemcmp', parameters: BLOCKS }),
  defineContract({ ...wide, name: 'wcscmp', parameters: STRINGS }),
  defineContract({ ...wide, name: 'wcsncmp', parameters: LIMITED_STRINGS }),
  defineContract({ ...folded, name: 'strcasecmp', parameters: STRINGS }),
  defineContract({ ...folded, name: 'strncasecmp', parameters: LIMITED_STRINGS }),
  defineContract({
    name: 'mismatch',
    parameters: BLOCKS,
    returns: 'size',
    strategy: 'compare',
    reference(a, b, n) {
      const index = a.mismatch(b);
      return index < 0 ? n : index;
    },
  }),
  defineContract({
    name: 'memeqzero',
    parameters: [{ ...bytes('s'), mostly: 0 }, n],
    returns: 'int',
    reference: (s) => Number(s.findIndex(isNonZero) < 0),
  }),
];
