/** Functions that look for the members of a set, or for a substring. */
import type { Contract, Span } from './contract.ts';
import { defineContract } from './define.ts';
import { bytes, n, set, string } from './parameters.ts';

/** The tables are shared between calls, so that a reference allocates nothing. */
const members = new Uint8Array(256);
const addMember = (value: number): boolean => {
  members[value] = 1;
  return false;
};
const isMemberOrEnd = (value: number): boolean => members[value] === 1;
const isOutsider = (value: number): boolean => members[value] === 0 || value === 0;

function spanOf(s: Span, set: Span, endsSpan: (value: number) => boolean): number {
  members.fill(0);
  set.findIndex(addMember);
  return s.findIndex(endsSpan);
}

/** For each prefix of the needle, the length of the longest shorter one that it ends with. */
let borders = new Int32Array(0);

function extend(needle: Span, matched: number, value: number): number {
  let length = matched;
  while (length > 0 && needle.at(length) !== value) length = borders[length - 1];
  return needle.at(length) === value ? length + 1 : 0;
}

/** Knuth, Morris and Pratt's search, since the inputs are made to be slow for a plain one. */
function search(haystack: Span, needle: Span): number {
  const { length } = needle;
  if (length === 0) return haystack.address;
  if (borders.length < length) borders = new Int32Array(2 * length);
  for (let at = 1; at < length; at++) borders[at] = extend(needle, borders[at - 1], needle.at(at));
  for (let at = 0, matched = 0; at < haystack.length; at++) {
    if (matched === 0) at = haystack.indexOf(needle.at(0), at);
    if (at < 0) break;
    matched = extend(needle, matched, haystack.at(at));
    if (matched === length) return haystack.pointer(at + 1 - length);
  }
  return 0;
}

export const searching: Contract[] = [
  defineContract({
    name: 'strpbrk',
    parameters: [string('s'), set('stop')],
    returns: 'pointer',
    reference(s, set) {
      const index = spanOf(s, set, isMemberOrEnd);
      return index < s.length ? s.pointer(index) : 0;
    },
  }),
  defineContract({
    name: 'strspn',
    parameters: [string('s'), set('skip')],
    returns: 'size',
    reference: (s, set) => spanOf(s, set, isOutsider),
  }),
  defineContract({
    name: 'strcspn',
    parameters: [string('s'), set('stop')],
    returns: 'size',
    reference: (s, set) => spanOf(s, set, isMemberOrEnd),
  }),
  defineContract({
    name: 'strstr',
    parameters: [string('h'), string('needle')],
    returns: 'pointer',
    strategy: 'substring',
    reference: search,
  }),
  defineContract({
    name: 'memmem',
    parameters: [bytes('h', 'hn'), { name: 'hn', type: 'size' }, bytes('needle'), n],
    returns: 'pointer',
    strategy: 'substring',
    reference: (h, _hn, needle) => search(h, needle),
  }),
];
